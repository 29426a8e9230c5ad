export { clearArchiveAttributes, readFile, writeFile } from './jobs/files';

/** A path as text, or as bytes when its name on disk is not UTF-8. */
export type FilePath = string | Buffer;

/** What a job reads. */
export type Input = { path: FilePath; bytes?: undefined } | { path?: undefined; bytes: Uint8Array };
