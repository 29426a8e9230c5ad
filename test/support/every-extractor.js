// Every way to extract an archive, behind one signature: `(entries, directory, options?)`, with entries as `rawZip`
// takes them. A failure is a rejection with its `code`.

const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { gzipSync } = require('node:zlib');
const { Gzip, Zip } = require('zipwright');
const { EXTRACTORS, plainTar } = require('./extracting');
const { rawZip } = require('./raw-zip');

const CLI = path.join(__dirname, '../..', require('../../package.json').bin.zipwright);

const command = (args, options) =>
  spawnSync(process.execPath, [CLI, ...args], { encoding: 'utf8', ...options });

function beside(directory, bytes) {
  fs.writeFileSync(`${directory}.archive`, bytes);
  return `${directory}.archive`;
}

function check(succeeded, text) {
  if (succeeded) return;
  throw Object.assign(new Error(text), { code: text.match(/\b(UNSAFE_PATH|E[A-Z]{4,})\b/)?.[1] });
}

/** These take no options. */
const CLASS_EXTRACTORS = {
  'Zip.Unzip': async (entries, to) => {
    const zip = new Zip();
    check(zip.OpenFromMemory(rawZip(entries)) && zip.Unzip(to) >= 0, zip.LastErrorText);
  },
  'Gzip.UnTarGz': async (entries, to) => {
    const gzip = new Gzip();
    check(gzip.UnTarGz(beside(to, gzipSync(plainTar(entries))), to, true), gzip.LastErrorText);
  },
};

module.exports = { command, EVERY_EXTRACTOR: { ...EXTRACTORS, ...CLASS_EXTRACTORS } };
