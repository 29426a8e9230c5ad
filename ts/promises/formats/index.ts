import type { FormatName } from '../../base/formats';
import type { ReadFormat } from '../read/archive-reader';
import { tarFormat } from './tar/reader';
import { zipFormat } from './zip/reader';

/** The code for each row of the table in ts/base/formats.ts. */
export const READ_FORMATS: Readonly<Record<FormatName, ReadFormat>> = { zip: zipFormat, tar: tarFormat };
