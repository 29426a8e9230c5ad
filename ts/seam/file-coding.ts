import { Coding, TransformResult } from './codec';
import { count32, flag, job, text } from './description';

export const headers = ['jobs/transform.h'];

/** `transform` from one file to another, with a say in how the output is created. */
export const transformFile = job(
  { coding: Coding, path: text, outputPath: text, overwrite: flag, allowedMode: count32 },
  TransformResult,
);
