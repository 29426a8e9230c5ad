// What a format supplies so that its archives can be updated.
//
// An update has two steps. The additions are first written to an archive of their own, in the staging file.
// Then the new version is put together from raw copies of the entries of both. So an addition can take the
// place of the entry that it replaces, though its name was not known until its source gave it, and an entry
// stays if what was to replace it cannot be read.

import type { UpdateLock } from '../../engine/update-lock';
import type { EntryInfo, Summary } from '../api/common-types';
import type { PromiseCall } from '../call/promise-call';
import type { SourceSettings } from '../write/entry-planner';
import type { Feed } from '../write/feed';

/** An entry of the new version: its index among the old entries, or among the added ones. */
export interface Slot {
  isAdded: boolean;
  index: number;
  /** The old entry whose place an added one takes. */
  replaces?: number | undefined;
}

export interface EntryList {
  readonly count: number;
  infoAt(index: number): EntryInfo;
}

export const NO_ENTRIES: EntryList = {
  count: 0,
  infoAt(): never {
    throw new RangeError('there are no entries');
  },
};

export interface Updatable {
  readonly old: EntryList;
  /** Writes the additions to the staging file. */
  stage(
    call: PromiseCall,
    feed: Feed,
    leavesOut: SourceSettings['leavesOut'],
  ): Promise<{ summary: Summary; added: EntryList }>;
  /** Replaces the archive. */
  rewrite(
    call: PromiseCall,
    slots: readonly Slot[],
  ): Promise<Pick<Summary, 'bytesIn' | 'bytesOut' | 'warnings'>>;
  close(): void;
}

export interface UpdateRequest {
  path: string;
  lock: UpdateLock;
  /** The caller's options, with their names checked. */
  options: Record<string, unknown>;
}
