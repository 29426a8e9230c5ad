import type { FilePath } from '../files';
import type { Archive } from './archive';

export interface ArchivedContent {
  kind: 'archived';
  archive: Archive;
  index: number;
}

/** Where an entry's bytes are. */
export type Content =
  | { kind: 'data'; bytes: Uint8Array }
  | { kind: 'file'; path: FilePath }
  | ArchivedContent
  | { kind: 'deflated'; bytes: Uint8Array; size: number; crc: number }
  | { kind: 'streamed' };

export const NO_CONTENT: Content = { kind: 'data', bytes: new Uint8Array() };
