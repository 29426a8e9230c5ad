const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { test } = require('node:test');
const zipwright = require('zipwright');
const { noise, pieces, prose } = require('./support/data');
const { needsCodec } = require('./support/features');
const { readTree, scratch, writeTree } = require('./support/files');
const { needsTools, run } = require('./support/tools');
const { inside } = require('./support/zips');

const { compressFile, compressSync, decompress, decompressFile, decompressStream, decompressSync } =
  zipwright;

const CLI = require.resolve(`../${require('../package.json').bin.zipwright}`);
const SUFFIXES = { lzma: 'lzma', lzip: 'lz' };
const SHORT = prose(300);
const LONG = Buffer.concat([prose(700_000), noise(150_000)]);
const needs = { skip: needsCodec('lzma').skip || needsTools.skip };

const pack = (format, input, ...flags) => run(format, ['-c', '-0', ...flags], { input });
const same = (actual, expected) => assert.ok(actual.equals(expected), 'the bytes differ');
const streamed = (bytes, size) => buffer(Readable.from(pieces(bytes, size)).pipe(decompressStream()));

for (const [format, suffix] of Object.entries(SUFFIXES)) {
  test(`${format}: bytes, streams, files and the command read what the program writes`, needs, async (t) => {
    for (const [plain, step] of [
      [Buffer.alloc(0), 1],
      [SHORT, 1],
      [LONG, 70_001],
    ]) {
      const packed = pack(format, plain);
      same(decompressSync(packed, { format }), plain);
      same(await decompress(packed), plain);
      same(await streamed(packed, step), plain);
    }
    const at = inside(writeTree(scratch(t), { [`a.${suffix}`]: pack(format, LONG) }));
    await decompressFile(at(`a.${suffix}`), at('b'));
    assert.equal(spawnSync(process.execPath, [CLI, 'decompress', at(`a.${suffix}`)]).status, 0);
    for (const name of ['a', 'b']) same(fs.readFileSync(at(name)), LONG);

    assert.throws(() => compressSync(SHORT, { format }), TypeError);
    await assert.rejects(compressFile(at('a'), at(`c.${suffix}`)), { code: 'UNSUPPORTED' });
  });

  test(`${format}: a tar in it is read, with the zeros that bsdtar pads a pipe with`, needs, async (t) => {
    const at = inside(writeTree(scratch(t), { 'in/a': SHORT, 'in/b/c': prose(50_000) }));
    const packed = run('bsdtar', ['-c', `--${format}`, '-f', '-', '-C', at('in'), 'a', 'b']);
    fs.writeFileSync(at('packed'), packed);
    for (const [index, source] of [at('packed'), Readable.from(pieces(packed, 100))].entries()) {
      assert.deepEqual((await zipwright.untar(source, at(`${index}`))).warnings, []);
      assert.deepEqual(readTree(at(`${index}`)), readTree(at('in')));
    }
    const names = [];
    for await (const { name } of zipwright.readArchive(packed)) names.push(name);
    assert.deepEqual(names, ['a', 'b/', 'b/c']);
  });

  test(
    `${format}: every cut is CORRUPT, and every flipped bit gives an error or what the program gives`,
    needs,
    () => {
      const packed = pack(format, SHORT);
      for (let length = 1; length < packed.length; length++)
        assert.throws(() => decompressSync(packed.subarray(0, length), { format }), { code: 'CORRUPT' });
      for (let bit = 0; bit < 8 * packed.length; bit++) {
        const flipped = packed.map((byte, at) => (at === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte));
        let output = SHORT;
        try {
          output = decompressSync(flipped, { format });
        } catch (error) {
          assert.equal(error.name, 'ZipwrightError');
        }
        // .lzma has no checksum, so a few flips make other valid data.
        if (!output.equals(SHORT)) same(output, run(format, ['-dc'], { input: flipped }));
      }
    },
  );

  test(`${format}: the output and the dictionary are limited`, needs, () => {
    for (const limits of [{ maxOutputSize: LONG.length - 1 }, { maxDictionarySize: 10_000 }])
      assert.throws(() => decompressSync(pack(format, LONG), { limits }), { code: 'LIMIT_EXCEEDED' });
  });
}

test('lzma: a header may give the size, with an end marker or without', needs, async (t) => {
  const marked = pack('lzma', SHORT);
  const sized = (data, size) => {
    const header = Buffer.from(marked.subarray(0, 13));
    header.writeBigUInt64LE(BigInt(size), 5);
    return Buffer.concat([header, data]);
  };
  // 7-Zip writes no marker, and without a compressed header its one stream follows the first 32 bytes.
  const at = inside(writeTree(scratch(t), { a: SHORT }));
  run('7zz', ['a', '-m0=lzma', '-mhc=off', at('a.7z'), at('a')]);
  const archive = fs.readFileSync(at('a.7z'));
  for (const data of [marked.subarray(13), archive.subarray(32, 32 + archive.readUInt32LE(12))]) {
    same(await streamed(sized(data, SHORT.length), 1), SHORT);
    for (const size of [SHORT.length - 20, SHORT.length + 100])
      assert.throws(() => decompressSync(sized(data, size)), { code: 'CORRUPT' });
  }
  assert.throws(() => decompressSync(Buffer.concat([marked, marked])), { code: 'CORRUPT' });
});

test('lzip: every member is read, junk is a warning, and a member in the junk is CORRUPT', needs, () => {
  same(decompressSync(pack('lzip', LONG, '--member-size=100kB')), LONG);
  const member = pack('lzip', SHORT);
  const warnings = [];
  const onWarning = ({ reason }) => warnings.push(reason);
  same(decompressSync(Buffer.concat([member, Buffer.from('signed')]), { onWarning }), SHORT);
  assert.deepEqual(warnings, ['ignored 6 bytes after the end of the lzip data']);
  for (const rest of [
    [Buffer.from('junk'), member],
    [Buffer.from('X'), member.subarray(1)],
    [member.subarray(0, 2)],
  ])
    assert.throws(() => decompressSync(Buffer.concat([member, ...rest])), { code: 'CORRUPT' });
});
