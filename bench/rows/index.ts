import type { Row } from '../row';
import { compressionRows } from './compression';
import { kindsRow } from './kinds';
import { largeRows } from './large';
import { memoryRows } from './memory';
import { scalingRows } from './scaling';
import { serverRows } from './server';
import { tarRows } from './tar';
import { zipRows } from './zip';

export const ROWS: Row[] = [
  ...zipRows,
  ...tarRows,
  ...compressionRows,
  kindsRow,
  ...memoryRows,
  ...serverRows,
  ...scalingRows,
];

/** They take minutes and about 20 GB of disk, so they run only when named. */
export const LARGE_ROWS: Row[] = largeRows;
