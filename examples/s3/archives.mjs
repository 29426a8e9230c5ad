// One process and an S3 bucket.
// Usage: node archives.mjs upload KEY FOLDER | cat KEY ENTRY | extract KEY FOLDER

import { pipeline } from 'node:stream/promises';
import { httpSource, openZip, unzip } from 'zipwright';
import { byRange, presignedUrl, putZip } from './store.mjs';

const [command, key = '', operand = ''] = process.argv.slice(2);

if (command === 'upload') {
  await putZip(key, operand);
} else if (command === 'cat') {
  // Only the directory and this entry are fetched.
  const archive = await openZip(await httpSource(await presignedUrl(key)));
  await pipeline(archive.stream(operand), process.stdout).finally(() => archive.close());
} else if (command === 'extract') {
  await unzip(await byRange(key), operand);
} else {
  throw new Error('expected upload, cat or extract');
}
