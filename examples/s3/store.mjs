// Archives in an S3 bucket. The SDK takes its endpoint, region and keys from the usual AWS_* variables.

import {
  GetObjectCommand,
  HeadObjectCommand,
  ListMultipartUploadsCommand,
  paginateListObjectsV2,
  S3Client,
} from '@aws-sdk/client-s3';
import { Upload } from '@aws-sdk/lib-storage';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { zipSize, zipStream } from 'zipwright';

export const Bucket = process.env.BUCKET ?? 'archives';

// S3's limits on a multipart upload.
const SMALLEST_PART = 5 * 1024 * 1024;
const MOST_PARTS = 10_000;

// The last two suit stores other than Amazon's.
export const s3 = new S3Client({
  defaultsMode: 'standard',
  maxAttempts: 5,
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
 * One PUT holds 5 GB at most, and cannot send a stream twice. So the stream goes in parts, each of which the SDK
 * keeps in memory and retries. A failure removes the parts that were sent.
 * @param {string} Key
 * @param {import('node:stream').Readable} Body
 * @param {number} size
 */
export async function put(Key, Body, size) {
  const partSize = Math.max(SMALLEST_PART, Math.ceil(size / MOST_PARTS));
  try {
    await new Upload({ client: s3, params: { Bucket, Key, Body }, partSize }).done();
  } finally {
    Body.destroy();
  }
}

/** Uploads that were begun and never ended, as by a process that was killed. Their parts are billed, but not listed as objects. */
export async function unfinishedUploads() {
  const uploads = [];
  for (let next = {}; ; ) {
    const page = await s3.send(new ListMultipartUploadsCommand({ Bucket, ...next }));
    for (const { Key = '', UploadId } of page.Uploads ?? []) uploads.push({ Bucket, Key, UploadId });
    if (!page.IsTruncated) return uploads;
    next = { KeyMarker: page.NextKeyMarker, UploadIdMarker: page.NextUploadIdMarker };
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

/**
 * S3's console makes a folder as an empty object whose key ends in a slash. That of the prefix itself is left out.
 * @param {string} Prefix
 */
export async function objectsUnder(Prefix) {
  const objects = [];
  for await (const page of paginateListObjectsV2({ client: s3 }, { Bucket, Prefix }))
    for (const { Key = '', Size = 0 } of page.Contents ?? [])
      if (Key !== Prefix) objects.push({ name: Key.slice(Prefix.length), size: Size });
  return objects;
}
