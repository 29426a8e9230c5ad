// Zips a folder, unzips it again, and compares the two trees.
// Usage: node examples/round-trip.mjs FOLDER

import { deepStrictEqual } from 'node:assert';
import { mkdtempSync, readdirSync, readFileSync, readlinkSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { unzip, zip } from 'zipwright';

/**
 * @param {string} verb
 * @param {() => Promise<import('zipwright').Summary>} work
 */
async function timed(verb, work) {
  const start = performance.now();
  const { entries, bytesIn, bytesOut, skipped } = await work();
  const [from, to] = [bytesIn, bytesOut].map((bytes) => (bytes / 1e6).toFixed(1));
  console.log(
    `${verb} ${entries} entries, ${from} MB to ${to} MB, in ${Math.round(performance.now() - start)} ms`,
  );
  for (const { name, reason } of skipped) console.log(`  skipped ${name}: ${reason}`);
}

/**
 * @param {string} copy
 * @param {string} original
 */
function compare(copy, original) {
  for (const item of readdirSync(copy, { withFileTypes: true })) {
    const [ours, theirs] = [join(copy, item.name), join(original, item.name)];
    if (item.isDirectory()) compare(ours, theirs);
    else if (item.isSymbolicLink()) deepStrictEqual(readlinkSync(ours), readlinkSync(theirs));
    else deepStrictEqual(readFileSync(ours), readFileSync(theirs));
  }
}

const folder = process.argv[2] ?? '.';
const work = mkdtempSync(join(tmpdir(), 'zipwright-'));
try {
  await timed('Zipped', () => zip(folder, join(work, 'folder.zip')));
  await timed('Unzipped', () => unzip(join(work, 'folder.zip'), join(work, 'copy')));
  compare(join(work, 'copy'), folder);
  console.log(`Every extracted file equals its original in ${folder}`);
} finally {
  rmSync(work, { recursive: true });
}
