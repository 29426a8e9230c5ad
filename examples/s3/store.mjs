// Archives in an S3 bucket. The SDK takes its endpoint, region and keys from the usual AWS_* variables.

import {
  GetObjectCommand,
  HeadObjectCommand,
  PutObjectCommand,
  paginateListObjectsV2,
  S3Client,
} from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { zipSize, zipStream } from 'zipwright';

export const Bucket = process.env.BUCKET ?? 'archives';

// The last two suit stores other than Amazon's.
export const s3 = new S3Client({
  defaultsMode: 'standard',
  forcePathStyle: true,
  requestChecksumCalculation: 'WHEN_REQUIRED',
});

/**
 * @param {string} Key
 * @param {{ Range?: string, IfMatch?: string }} [part]
 * @param {AbortSignal} [abortSignal]
 */
export async function bodyOf(Key, part, abortSignal) {
  const { Body } = await s3.send(new GetObjectCommand({ Bucket, Key, ...part }), { abortSignal });
  return /** @type {import('node:stream').Readable} */ (Body);
}

/**
 * An object to read by range, for `openZip` and `unzip`. If it is replaced meanwhile, reading fails.
 * @param {string} Key
 * @param {string} [version] The ETag that it must have.
 */
export async function byRange(Key, version) {
  const { ContentLength = 0, ETag } = await s3.send(new HeadObjectCommand({ Bucket, Key, IfMatch: version }));
  return {
    version: ETag,
    size: ContentLength,
    /** @type {(offset: number, length: number, signal?: AbortSignal) => ReturnType<typeof bodyOf>} */
    read: (offset, length, signal) =>
      bodyOf(Key, { Range: `bytes=${offset}-${offset + length - 1}`, IfMatch: ETag }, signal),
  };
}

/**
 * A URL for `httpSource`, in a process that has no keys.
 * @param {string} Key
 */
export const presignedUrl = (Key) =>
  getSignedUrl(s3, new GetObjectCommand({ Bucket, Key }), { expiresIn: 600 });

/**
 * S3 takes a stream only with its length.
 * @param {string} Key
 * @param {import('node:stream').Readable} Body
 * @param {number} ContentLength
 */
export async function put(Key, Body, ContentLength) {
  // The SDK does not notice a body that fails.
  const stopper = new AbortController();
  Body.on('error', (error) => stopper.abort(error));
  try {
    await s3.send(new PutObjectCommand({ Bucket, Key, Body, ContentLength }), {
      abortSignal: stopper.signal,
    });
  } catch (error) {
    throw stopper.signal.reason ?? error;
  } finally {
    Body.destroy();
  }
}

/**
 * Streams an archive into the bucket, with no temporary file. New entries are stored, and those of other archives copied.
 * @param {string} key
 * @param {import('zipwright').ZipSource} source A folder, or an array of entries whose sizes are known.
 */
export async function putZip(key, source) {
  const options = /** @type {const} */ ({ method: 'store' });
  const size = await zipSize(source, options);
  await put(key, zipStream(source, options), size);
}

/** @param {string} Prefix */
export async function objectsUnder(Prefix) {
  const objects = [];
  for await (const page of paginateListObjectsV2({ client: s3 }, { Bucket, Prefix }))
    for (const { Key = '', Size = 0 } of page.Contents ?? [])
      objects.push({ name: Key.slice(Prefix.length), size: Size });
  return objects;
}
