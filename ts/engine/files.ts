import { defineJob } from './operation';

/** A path as text, or as bytes when its name on disk is not UTF-8. */
export type FilePath = string | Buffer;

export const readFile = defineJob<{ path: FilePath }, Buffer>('readFile');

/** Replaces the file whole or not at all. */
export const writeFile = defineJob<{ path: string; bytes: Uint8Array }, void>('writeFile');

/** What a job reads. */
export type Input = { path: FilePath; bytes?: undefined } | { path?: undefined; bytes: Uint8Array };
