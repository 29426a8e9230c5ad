const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { gzipSync } = require('node:zlib');
const { untar } = require('zipwright');
const { noise } = require('./support/data');
const { textsIn } = require('./support/extracting');
const { readTree, scratch, sha256, writeTree } = require('./support/files');
const { pax, tarOf } = require('./support/tar');
const { needsTools, run } = require('./support/tools');
const { inside } = require('./support/zips');

const MIB = 1 << 20;
const A = { name: 'a', data: 'alpha' };
const B = { name: 'b', data: 'beta' };
const withoutEnd = (archive) => archive.subarray(0, -1024);
const reasonsIn = ({ warnings }) => warnings.map(({ reason }) => reason).join('\n');

for (const [program, ...flags] of [
  ['tar', '-S', '--format=gnu'],
  ['tar', '-S', '--format=oldgnu'],
  ['tar', '--format=pax', '--sparse-version=0.0'],
  ['tar', '--format=pax', '--sparse-version=0.1'],
  ['tar', '--format=pax', '--sparse-version=1.0'],
  ['bsdtar'],
]) {
  test(`sparse files from ${[program, ...flags].join(' ')} keep their holes`, needsTools, async (t) => {
    const from = inside(
      writeTree(scratch(t), { 'a.txt': 'a', many: '', hollow: '', late: '', 'z.txt': 'z' }),
    );
    const many = fs.openSync(from('many'), 'r+');
    for (let i = 0; i < 70; i++) fs.writeSync(many, noise(9000 + i), 0, 9000 + i, i * 65536);
    fs.closeSync(many);
    for (const name of ['many', 'hollow', 'late']) fs.truncateSync(from(name), 6 * MIB);
    fs.appendFileSync(from('late'), 'end');
    const archive = run(program, ['-czf', '-', ...flags, '-C', from(), '.']);
    const at = inside(scratch(t));
    assert.equal((await untar(archive, at())).bytesOut, 18 * MIB + 5);
    assert.deepEqual(readTree(at()), readTree(from()));
    for (const name of ['many', 'hollow', 'late'])
      assert.ok(fs.statSync(at(name)).blocks * 512 < 2 * MIB, name);

    const others = scratch(t);
    await untar(archive, others, { include: '*.txt' });
    assert.deepEqual(textsIn(others), { 'a.txt': 'a', 'z.txt': 'z' });
    await assert.rejects(untar(archive, others, { limits: { maxEntrySize: 5 * MIB } }), {
      code: 'LIMIT_EXCEEDED',
    });
  });
}

test('a sparse map that does not fit its file or its data is refused', async (t) => {
  for (const map of ['0,4', '8,5', '4,3,2,2', '0', '0,x']) {
    const archive = tarOf(pax({ 'GNU.sparse.size': 10, 'GNU.sparse.map': map }), A);
    await assert.rejects(untar(archive, scratch(t)), { code: 'CORRUPT', message: /sparse/ }, map);
  }
});

test('an archive may end between entries, with a warning unless a checksum vouches for it', async (t) => {
  const archive = withoutEnd(tarOf(A, B));
  for (const [bytes, expected] of [
    [archive, /no end marker/],
    [gzipSync(archive), /^$/],
  ]) {
    const to = scratch(t);
    assert.match(reasonsIn(await untar(bytes, to)), expected);
    assert.deepEqual(textsIn(to), { a: 'alpha', b: 'beta' });
  }
  for (const cut of [
    archive.subarray(0, -1),
    gzipSync(archive).subarray(0, -8),
    withoutEnd(tarOf(A, pax({ path: 'b' }))),
  ])
    await assert.rejects(untar(cut, scratch(t)), { code: 'CORRUPT' });
});

test('archives that follow the first are read on request, and otherwise warned of', async (t) => {
  const [first, second] = [tarOf(pax({ mtime: 5 }, 'g'), A), tarOf(B)];
  for (const parts of [
    [first, Buffer.alloc(10240), second],
    [gzipSync(first), gzipSync(second)],
  ]) {
    const to = scratch(t);
    assert.match(reasonsIn(await untar(Buffer.concat(parts), to)), /another archive follows.*concatenated/);
    assert.deepEqual(textsIn(to), { a: 'alpha' });
    assert.equal(reasonsIn(await untar(Buffer.concat(parts), to, { concatenated: true })), '');
    assert.deepEqual([textsIn(to), fs.statSync(`${to}/b`).mtimeMs], [{ a: 'alpha', b: 'beta' }, 1e12]);
  }
  for (const junk of [noise(5), noise(5000)])
    assert.match(reasonsIn(await untar(Buffer.concat([first, junk]), scratch(t))), /data after the end/);
  const damaged = Buffer.concat([first, Buffer.from(second).fill(1, 0, 1)]);
  await assert.rejects(untar(damaged, scratch(t), { concatenated: true }), { code: 'CORRUPT' });
});

test('an unknown type is a file, and what cannot be read fails only when it is wanted', async (t) => {
  const archive = tarOf({ name: 'odd', type: 'Q', data: 'x' }, { name: 'part', type: 'M', data: 'y' }, A);
  const to = scratch(t);
  await assert.rejects(untar(archive, to), { code: 'UNSUPPORTED', entry: 'part' });
  assert.match(reasonsIn(await untar(archive, to, { exclude: 'part' })), /type is not known/);
  assert.deepEqual(textsIn(to), { odd: 'x', a: 'alpha' });
});

test('a hard link may bring data, or only claim a size', async (t) => {
  for (const data of [noise(5), noise(512), noise(700_000), Buffer.alloc(600)]) {
    const link = { name: 'link', type: '1', link: 'file' };
    for (const entries of [
      [pax({ mtime: 1 }), { ...link, data }, B],
      [pax({ size: data.length }), { ...link, data, size: 0 }, B],
      [{ ...link, size: data.length }, B],
      [B, { ...link, size: data.length }],
    ]) {
      const at = inside(scratch(t));
      await untar(tarOf({ name: 'file', data }, ...entries), at());
      assert.deepEqual(readTree(at()), { file: sha256(data), link: sha256(data), b: sha256('beta') });
      assert.equal(fs.statSync(at('link')).ino, fs.statSync(at('file')).ino);
    }
    const to = scratch(t);
    await untar(tarOf(pax({ mtime: 1 }), { ...link, data }), to);
    assert.deepEqual(readTree(to), { link: sha256(data) });
  }
});

test('limits bound what is decoded for skipped entries, headers and the first check', async (t) => {
  const repeated = (count, bytes) => Array(count).fill(gzipSync(bytes));
  const zeros = repeated(128, Buffer.alloc(MIB));
  const header = repeated(30, withoutEnd(tarOf(pax({ comment: 'x'.repeat(1e6) }))));
  // Each ends in damage, which would be the failure if it were reached.
  const bombs = [
    [gzipSync(withoutEnd(tarOf({ name: 'skipped', size: 256 * MIB }))), ...zeros],
    [
      ...Array(4)
        .fill([...header, gzipSync(withoutEnd(tarOf(A)))])
        .flat(),
      gzipSync('cut'),
    ],
  ];
  for (const bomb of bombs) {
    for (const to of [scratch(t), writeTree(scratch(t), { old: '' })]) {
      for (const limits of [{ maxTotalSize: MIB }, { maxEntrySize: MIB }]) {
        const extraction = untar(Buffer.concat(bomb), to, { limits, filter: () => false });
        await assert.rejects(extraction, { code: 'LIMIT_EXCEEDED' });
      }
    }
  }
  const ordinary = tarOf({ name: 'large', data: Buffer.alloc(20 * MIB) }, A);
  assert.equal((await untar(ordinary, scratch(t), { limits: { maxTotalSize: 5 }, include: 'a' })).entries, 1);
});

test('a global header cannot give every entry a huge name', async (t) => {
  const archive = tarOf(pax({ path: 'x'.repeat(100_000) }, 'g'), A);
  await assert.rejects(untar(archive, scratch(t)), { code: 'LIMIT_EXCEEDED' });
});
