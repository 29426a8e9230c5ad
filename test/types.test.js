// The published types, as a strict program with the DOM's library sees them.

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { scratch, writeTree } = require('./support/files');
const { posixOnly } = require('./support/tools');

const ROOT = path.join(__dirname, '..');

const PROGRAM = `
import { openAsBlob } from 'node:fs';
import * as zw from 'zipwright';

export async function bytesGoToTheWeb(reader: zw.ZipReader, entry: zw.ArchiveEntry, data: Buffer) {
  new Response(await zw.zipBuffer('folder'));
  new Response(await zw.compress(data));
  new Response(await zw.decompress(data));
  new Response(await reader.read('a'));
  new Response(await entry.read());
  new Blob([zw.compressSync(data), zw.decompressSync(data)]);
  new Response(new zw.Zip().WriteToMemory());
  new Response(await new zw.Gzip().CompressMemoryAsync(data).toPromise());
}

export async function bytesComeFromTheWeb(response: Response, file: File) {
  const bytes = await response.arrayBuffer();
  await zw.openZip(bytes);
  for (const source of [bytes, response, response.body!, file, file.stream(), await openAsBlob('a')]) {
    await zw.unzip(source, 'out');
    await zw.untar(source, 'out');
    zw.readArchive(source);
    await zw.zip([{ name: 'a', data: source }], 'a.zip');
  }
  await zw.decompress(await zw.compress(bytes));
  zw.decompressSync(bytes);
  zw.compressSync(bytes);
  zw.crc32(bytes);
  await zw.httpSource(response.url, { fetch, headers: response.headers });
}

export async function listsOfEntriesHaveAType() {
  const forZip: zw.ZipSourceEntry[] = [{ name: 'a', data: 'a', level: 1 }, { name: 'b', path: 'b' }];
  const forTar: zw.TarSourceEntry[] = [{ name: 'a', linkTarget: 'b' }];
  // @ts-expect-error: a tar has no level for each entry
  forTar.push({ name: 'a', data: 'a', level: 1 });
  await zw.zip(forZip, 'a.zip');
  await zw.tar(forTar, 'a.tar');
}
`;

test("the types work with the web's own", posixOnly, (t) => {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'nodenext',
    lib: ['esnext', 'dom'],
    types: ['node'],
  };
  const folder = writeTree(scratch(t), {
    'program.ts': PROGRAM,
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'node_modules/': '',
  });
  fs.symlinkSync(ROOT, path.join(folder, 'node_modules/zipwright'));
  fs.symlinkSync(path.join(ROOT, 'node_modules/@types'), path.join(folder, 'node_modules/@types'));
  const { status, stdout, stderr } = spawnSync(path.join(ROOT, 'node_modules/.bin/tsc'), ['-p', folder], {
    encoding: 'utf8',
  });
  assert.equal(status, 0, stdout + stderr);
});
