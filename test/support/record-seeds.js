// scripts/fuzz.sh loads this into test processes. It keeps the small inputs that they hand to the addon,
// in a folder for each fuzz target.

const fs = require('node:fs');
const path = require('node:path');
const { sha256 } = require('./files');

const LARGEST_SEED = 16 * 1024;

// A target and the bytes that its input begins with, as fuzz/ reads them.
const DECODE = [7, 0];
const BY_SIGNATURE = { '1f8b': 'gzip', '789c': 'zlib', '425a': 'bzip2', '1f9d': 'lzw' };
const BY_METHOD = { 8: 'inflate', 9: 'deflate64', 12: 'bzip2', 98: 'ppmd' };
const SIZED_METHODS = [14, 95, 93];

function keep(target, prefix, bytes) {
  if (!target || !bytes || bytes.length > LARGEST_SEED) return;
  const folder = path.join(process.env.ZIPWRIGHT_SEEDS, target);
  const seed = Buffer.concat([Buffer.from(prefix), bytes]);
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, sha256(seed)), seed);
}

// The packed parameters hold any paths as plain text.
function filesNamedIn(packed) {
  return (packed.toString('latin1').match(/\/[\w./-]+/g) ?? []).flatMap((file) => {
    const info = fs.existsSync(file) ? fs.statSync(file) : undefined;
    return info?.isFile() && info.size < 1 << 24 ? [fs.readFileSync(file)] : [];
  });
}

function keepArchive(archive) {
  keep('zip', [], archive);
  for (let at = 0; at + 30 <= archive?.length && archive.readUInt32LE(at) === 0x04034b50; ) {
    const flags = archive.readUInt16LE(at + 6);
    const method = archive.readUInt16LE(at + 8);
    const size = Math.min(archive.readUInt32LE(at + 22), 0xffff);
    const start = at + 30 + archive.readUInt16LE(at + 26) + archive.readUInt16LE(at + 28);
    at = start + archive.readUInt32LE(at + 18);
    const stream = archive.subarray(start, at);
    const choice = SIZED_METHODS.indexOf(method);
    if (choice >= 0) keep('lzma_xz_zstd', [choice, size & 0xff, size >> 8, ...DECODE], stream);
    keep(BY_METHOD[method], DECODE, stream);
    if (method === 1) keep('shrink', [size & 0xff, size >> 8, DECODE[0]], stream);
    if (method === 6) keep('implode', [flags & 6, size & 0xff, size >> 8, DECODE[0]], stream);
    if (method === 0) keep('ppmd_memory', DECODE, stream.subarray(0, 1000));
  }
}

function record(params) {
  const given = params.filter(ArrayBuffer.isView).map((view) => Buffer.from(view));
  for (const bytes of [...given, ...filesNamedIn(given.at(-1))]) {
    if (bytes.includes('PK\x05\x06')) keepArchive(bytes);
    if (bytes.toString('latin1', 257, 262) === 'ustar') keep('tar', [], bytes);
    if (bytes.toString('hex', 0, 4) === '377abcaf') keep('sevenzip', [], bytes);
    const target = BY_SIGNATURE[bytes.toString('hex', 0, 2)];
    keep(target, DECODE, bytes);
    if (target === 'zlib') keep('inflate', DECODE, bytes.subarray(2, -4));
    if (target === 'zlib') keep('dictionary', [1, 0, ...DECODE], bytes);
    if (bytes.toString('hex', 0, 4) === '28b52ffd') keep('dictionary', [2, 0, ...DECODE], bytes);
    if (/^(5d0000|4c5a4950)/.test(bytes.toString('hex', 0, 4))) keep('lzma_files', [DECODE[0]], bytes);
  }
}

const { dlopen } = process;
process.dlopen = (addon, ...rest) => {
  dlopen(addon, ...rest);
  for (const method of ['runJob', 'startJob']) {
    const original = addon.exports[method];
    addon.exports[method] = (name, params, ...others) => {
      record(params);
      return original(name, params, ...others);
    };
  }
};
