// Reading a ZIP whose bytes TypeScript brings: by range, or front to back.

import {
  array,
  BORROWS_INPUT,
  bytesIn,
  bytesOut,
  choice,
  count,
  count32,
  flag,
  handle,
  held,
  job,
  optional,
  record,
  text,
} from './description';
import { positional } from './files';
import { ArchivedContent, archive, DirectoryRecord, OpenedArchive, Password } from './zip-read';

export const headers = ['jobs/entry_feed.h', 'os/spool.h', 'zip/held_ranges.h', 'zip/scanner.h'];

export const HeldRange = record({ offset: count, bytes: bytesIn }, 'zip::HeldRange');
export const Span = record({ offset: count, length: count });

/** Gives the archive, or else the next range that it takes to open it. */
export const openZipRanges = job(
  {
    size: count,
    label: text,
    ranges: array(HeldRange),
    maxEntries: count,
    maxDictionarySize: optional(count),
  },
  record({ opened: optional(OpenedArchive), missing: Span }),
);
export const openWindow = job({ archive: held(archive), ranges: array(HeldRange) }, archive);
/** Checks the entry's local header, and says where the bytes after it are. */
export const locateStored = job({ entry: ArchivedContent }, Span);

export const readArchiveBytes = job({ archive: held(archive), offset: count, length: count }, bytesOut);

export const Sums = record({ crc: count32, compressedSize: count, size: count }, 'zip::Sums');
export const ScannedHeader = record({ bytes: bytesOut, record: DirectoryRecord });
export const ScannedPart = record({
  header: optional(ScannedHeader),
  stored: bytesOut,
  sums: optional(Sums),
});
export const ScanFailure = record({ code: text, message: text, entry: text });

const scanner = handle('zipScanner', 'zip::Scanner');
export const openZipScanner = job({ maxEntries: count }, scanner);
/** A failure comes beside the parts, since the entries before it are sound. */
export const scanZip = job(
  { scanner, input: bytesIn, inputEnded: flag },
  record({ parts: array(ScannedPart), failure: optional(ScanFailure), tolerated: array(text) }),
);

export const FeedState = choice('jobs::EntryFeed::State', {
  wantsInput: 'WantsInput',
  hasMore: 'HasMore',
  verified: 'Verified',
});
const feed = handle('feed', 'jobs::EntryFeed');
export const feedArchived = job({ entry: ArchivedContent, name: text, password: Password }, feed);
export const feedScanned = job(
  { header: bytesIn, name: text, path: text, password: Password, maxDictionarySize: optional(count) },
  feed,
);
/** `sums` comes with the last of the stored bytes. */
export const decodeFed = job(
  { feed, stored: bytesIn, sums: optional(Sums), size: count },
  record({ bytes: bytesOut, state: FeedState }),
);

const spool = handle('spool', 'os::Spool');
export const openSpool = job({ directory: text }, spool);
export const writeSpool = job({ spool, bytes: bytesIn }, undefined, BORROWS_INPUT);
export const finishSpool = job({ spool }, positional);
export const openZipSpool = job(
  { spool: positional, maxEntries: count, maxDictionarySize: optional(count) },
  OpenedArchive,
);
