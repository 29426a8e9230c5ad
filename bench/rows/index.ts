import type { Row } from '../row';
import { chunkRow } from './chunks';
import { compressionRows } from './compression';
import { kindsRow } from './kinds';
import { largeRows } from './large';
import { largeSourceRows } from './large-sources';
import { levelRows } from './levels';
import { memoryRows } from './memory';
import { remoteRows } from './remote';
import { scalingRows } from './scaling';
import { serverRows } from './server';
import { sevenZipRows } from './sevenzip';
import { smallCallRows } from './small-calls';
import { tarRows } from './tar';
import { updatingRows } from './updating';
import { xzAndZstdRows } from './xz-zstd';
import { zipRows } from './zip';

export const ROWS: Row[] = [
  ...zipRows,
  ...tarRows,
  chunkRow,
  ...sevenZipRows,
  ...updatingRows,
  ...compressionRows,
  ...levelRows,
  ...xzAndZstdRows,
  kindsRow,
  ...smallCallRows,
  ...remoteRows,
  ...memoryRows,
  ...serverRows,
  ...scalingRows,
];

/** They take minutes and about 20 GB of disk, so they run only when named. */
export const LARGE_ROWS: Row[] = [...largeRows, ...largeSourceRows];
