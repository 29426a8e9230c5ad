import type { FormatName } from '../../base/formats';
import type { ReadFormat } from '../read/archive-reader';
import { sevenZipFormat } from './7z/reader';
import { tarFormat } from './tar/reader';
import { zipFormat } from './zip/reader';

/** The code for each row of the table in ts/base/formats.ts. */
export const READ_FORMATS: Readonly<Record<FormatName, ReadFormat>> = {
  '7z': sevenZipFormat,
  zip: zipFormat,
  tar: tarFormat,
};
