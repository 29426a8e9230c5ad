/**
 * A Buffer whose memory is not shared, which is what `Response` and `Blob` take. It is `Buffer<ArrayBuffer>`,
 * spelt so that TypeScript before 5.7 reads it too, as `Buffer`.
 */
export type PlainBuffer = ReturnType<typeof Buffer.alloc>;
