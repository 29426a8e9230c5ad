// The kinds of work in a soak run. Each checks its result, and some fail or are abandoned on purpose.

import assert from 'node:assert/strict';
import { randomBytes, randomInt } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import * as zipwright from 'zipwright';

/** `folder` is new and empty. */
export type Work = (folder: string) => Promise<void>;

const { tarOf } = require('../../test/support/tar') as {
  tarOf(entry: { name: string; data: Buffer }): Buffer;
};

const TEXT = Buffer.from(randomBytes(1_500_000).toString('hex'));
const FORMATS: readonly zipwright.CompressionFormat[] = ['gzip', 'zlib', 'deflate', 'bzip2', 'lzw'];
const METHODS: readonly zipwright.ZipMethod[] = [
  'store',
  'deflate',
  'deflate64',
  'bzip2',
  'lzma',
  'xz',
  'zstd',
  'ppmd',
];

const oneOf = <Item>(items: readonly Item[]): Item => items[randomInt(items.length)] as Item;
// Mostly short, and now and then long enough to be cut into pieces.
const someText = (): Buffer => TEXT.subarray(0, randomInt(1, randomInt(16) === 0 ? TEXT.length : 40_000));
const someEntries = (): { name: string; data: Buffer }[] =>
  Array.from({ length: 6 }, (_, index) => ({ name: `${index % 2}/${index}`, data: someText() }));
const assertSame = (found: Buffer | null, expected: Buffer): void =>
  assert.ok(found?.equals(expected), 'wrong bytes');

async function promises(folder: string): Promise<void> {
  const entries = someEntries();
  const archive = path.join(folder, 'a.zip');
  const password = oneOf([undefined, 'secret']);
  await zipwright.zip(entries, archive, { method: oneOf(METHODS), level: 1, password, onProgress: () => {} });
  await zipwright.unzip(archive, folder, { password });
  for (const { name, data } of entries) assertSame(fs.readFileSync(path.join(folder, name)), data);
}

async function streams(): Promise<void> {
  const data = someText();
  const reader = await zipwright.openZip(
    await buffer(zipwright.zipStream([{ name: 'a', data: Readable.from([data]) }])),
  );
  const format = oneOf(FORMATS);
  const packed = reader.stream('a').pipe(zipwright.compressStream({ format }));
  assertSame(await buffer(packed.pipe(zipwright.decompressStream({ format }))), data);
  await reader.close();
}

async function tar(folder: string): Promise<void> {
  const data = someText();
  const archive = await zipwright.compress(tarOf({ name: 'a', data }));
  await zipwright.untar(oneOf([archive, Readable.from([archive])]), folder);
  assertSame(fs.readFileSync(path.join(folder, 'a')), data);
}

async function zipClass(folder: string): Promise<void> {
  const entries = someEntries();
  const archive = path.join(folder, 'a.zip');
  const zip = new zipwright.Zip();
  zip.NewZip(archive);
  zip.OnFileZipped = (): boolean => false;
  for (const { name, data } of entries) zip.AddData(name, data);
  await zip.WriteZipAndCloseAsync().toPromise();
  zip.AddData('appended', someText());
  await zip.QuickAppendAsync(archive).toPromise();
  assert.ok(zip.OpenZip(archive), zip.LastErrorText);
  for (const { name, data } of entries) assertSame(zip.GetEntryByName(name)?.Inflate() ?? null, data);
  // The other half are left to the collector.
  if (randomInt(2) === 0) zip.CloseZip();
}

async function gzipClass(folder: string): Promise<void> {
  const data = someText();
  const file = path.join(folder, 'a.gz');
  const gzip = new zipwright.Gzip();
  await gzip.CompressMemToFileAsync(data, file).toPromise();
  assertSame(gzip.UncompressFileToMem(file), data);
}

async function failures(folder: string): Promise<void> {
  const archive = await buffer(zipwright.zipStream([{ name: 'a', data: TEXT.subarray(0, 5000) }]));
  archive.fill(0, 200, 300);
  await assert.rejects(zipwright.unzip(archive, folder), { code: 'CORRUPT' });
  const missing = [...someEntries(), { name: 'b', path: path.join(folder, 'missing') }];
  await assert.rejects(zipwright.zip(missing, path.join(folder, 'a.zip')), { code: 'ENOENT' });
  assert.deepEqual(fs.readdirSync(folder), []);
}

async function abandoned(folder: string): Promise<void> {
  const download = zipwright.zipStream([{ name: 'a', data: TEXT }], { level: 1 });
  await once(download, 'readable');
  await once(download.destroy(), 'close');
  const signal = AbortSignal.timeout(randomInt(20));
  await zipwright
    .zip([{ name: 'a', data: TEXT }], path.join(folder, 'a.zip'), { level: 1, signal })
    .catch((error: zipwright.ZipwrightError) => assert.equal(error.code, 'ABORTED'));
}

const KINDS: readonly Work[] = [promises, streams, tar, zipClass, gzipClass, failures, abandoned];

export const someWork: Work = (folder) => oneOf(KINDS)(folder);
