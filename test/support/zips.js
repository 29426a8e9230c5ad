const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { Zip } = require('zipwright');
const { isBuiltIn } = require('./features');
const { python } = require('./tools');

/** Asserts that a method of a reference object succeeded, showing its log if not. Returns the result. */
function ok(object, result) {
  assert.ok(object.LastMethodSuccess && result !== false, object.LastErrorText);
  return result;
}

/** A Zip with these properties and these `{ name: contents }` entries, not yet written. */
function newZip(file, entries = {}, properties = {}) {
  const zip = new Zip();
  zip.NewZip(file);
  Object.assign(zip, properties);
  for (const [name, contents] of Object.entries(entries)) {
    ok(zip, name.endsWith('/') ? zip.AddEmpty(true, name) : zip.AddData(name, Buffer.from(contents)));
  }
  return zip;
}

function zipBytes(entries, properties) {
  const zip = newZip('', entries, properties);
  return ok(zip, zip.WriteToMemory());
}

function writeZip(file, entries, properties) {
  fs.writeFileSync(file, zipBytes(entries, properties));
  return file;
}

/** A Zip opened on a path or on bytes. */
function opened(source, properties = {}) {
  const zip = Object.assign(new Zip(), properties);
  ok(zip, typeof source === 'string' ? zip.OpenZip(source) : zip.OpenFromMemory(source));
  return zip;
}

const entriesOf = (zip) => Array.from({ length: zip.NumEntries }, (_, i) => zip.GetEntryByIndex(i));
const namesOf = (zip) => entriesOf(zip).map((entry) => entry.FileName);

/** `{ name: text }`, as we read it. */
const contentsOf = (zip) =>
  Object.fromEntries(entriesOf(zip).map((entry) => [entry.FileName, ok(entry, entry.Inflate()).toString()]));

/** Each entry as Python's zipfile reads it. */
function readWithPython(file, password = '') {
  const script = `
import hashlib, json, sys, zipfile
with zipfile.ZipFile(sys.argv[1]) as z:
    def describe(i):
        data = z.read(i, sys.argv[2].encode() or None)
        return dict(name=i.filename, text=data[:4096].decode('utf8', 'replace'), sha256=hashlib.sha256(data).hexdigest(),
            method=i.compress_type, flags=i.flag_bits, mode=i.external_attr >> 16, time=i.date_time, isText=i.internal_attr == 1,
            comment=i.comment.decode('utf8', 'replace'), extra=i.extra.hex(), offset=i.header_offset)
    print(json.dumps([describe(i) for i in z.infolist()]))`;
  return python(script, file, password);
}

const textsByPython = (file, password) =>
  Object.fromEntries(readWithPython(file, password).map(({ name, text }) => [name, text]));

/** The methods that this build writes, other than storing. */
const METHODS = ['deflate', 'deflate64', 'bzip2', 'lzma', 'ppmd', 'xz', 'zstd'].filter(isBuiltIn);

const aes = (EncryptKeyLength, password = 'secret') => ({
  Encryption: 4,
  EncryptKeyLength,
  EncryptPassword: password,
});
const ENCRYPTIONS = {
  none: {},
  'AES-128': aes(128),
  'AES-192': aes(192),
  'AES-256': aes(256),
  'AE-1': { ...aes(256), UncommonOptions: 'AE1' },
  ZipCrypto: { PasswordProtect: true, EncryptPassword: 'secret' },
};

/** Joins names to a folder. */
const inside =
  (folder) =>
  (...names) =>
    path.join(folder, ...names);

module.exports = {
  aes,
  contentsOf,
  ENCRYPTIONS,
  entriesOf,
  inside,
  METHODS,
  namesOf,
  newZip,
  ok,
  opened,
  readWithPython,
  textsByPython,
  writeZip,
  zipBytes,
};
