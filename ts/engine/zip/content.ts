import type { SourceContent } from '../source-entry';
import type { Archive } from './archive';

export interface ArchivedContent {
  kind: 'archived';
  archive: Archive;
  index: number;
}

/** Where an entry's bytes are. */
export type Content =
  SourceContent | ArchivedContent | { kind: 'deflated'; bytes: Uint8Array; size: number; crc: number };

export { NO_CONTENT } from '../source-entry';
