import {
  array,
  BORROWS_INPUT,
  bytesIn,
  bytesOut,
  choice,
  count,
  count32,
  defaulted,
  flag,
  handle,
  held,
  heldAs,
  job,
  listIn,
  listOut,
  member,
  optional,
  rawText,
  record,
  text,
  time,
} from './description';
import { UnixMetadata } from './files';
import { archive, Password, UnzipItem } from './zip-read';

export const headers = ['jobs/untar.h'];

export const Preserve = record({ owner: flag, xattrs: flag, specialBits: flag }, 'extract::Preserve');
export const ExtractOptions = record(
  {
    overwrite: flag,
    onlyNewer: defaulted(flag),
    skipAccessDenied: defaulted(flag),
    keepGoing: defaulted(flag),
    clearReadOnly: defaulted(flag),
    umask: defaulted(count32),
    preserve: defaulted(Preserve),
    numericOwner: defaulted(flag),
    keepSymlinks: defaulted(flag),
    keepFolderLinks: defaulted(flag),
  },
  'extract::Options',
);
/** `code` is empty unless the item failed. */
export const Remark = record({ name: member('path', rawText), reason: text, code: text }, 'extract::Remark');
export const NativeReport = record({
  files: count,
  directories: count,
  bytes: count,
  skipped: listOut(Remark),
  warnings: array(Remark),
});

const heldItems = handle('items', 'std::vector<jobs::UnzipItem>');
/** A long list is handed over in slices, since packing it at once would stall the event loop. */
export const UnzipItems = record({ earlier: optional(heldItems), last: listIn(UnzipItem) });
export const holdItems = job({ items: UnzipItems }, heldItems);

export const UnzipPlan = record({
  items: UnzipItems,
  password: Password,
  directory: text,
  options: ExtractOptions,
});
export const unzip = job({ plan: UnzipPlan }, NativeReport, BORROWS_INPUT);
export const verifyItems = job(
  { items: listIn(UnzipItem), password: Password, keepGoing: flag },
  NativeReport,
  BORROWS_INPUT,
);

/** The positions of the encrypted items that the password does not open. */
export const findLocked = job(
  { items: listIn(UnzipItem), password: Password, isThorough: flag },
  array(count),
);

const unzipping = handle('unzip', 'jobs::UnzipSession');
export const openUnzip = job({ plan: UnzipPlan }, unzipping);
export const stepUnzip = job({
  session: unzipping,
  first: count,
  count,
  window: held(archive),
  password: Password,
});
export const readLocalHeader = job({ session: unzipping, index: count, window: held(archive) });
export const writeUnzip = job({ session: unzipping, index: count, bytes: bytesIn, isLast: flag }, flag);
export const failUnzip = job({ session: unzipping, index: count, code: text, message: text });
export const finishUnzip = job({ session: unzipping }, NativeReport);

export const ScanOptions = record(
  {
    concatenated: defaulted(flag),
    salvages: defaulted(flag),
    checkpointsOver: optional(count),
    maxDictionarySize: defaulted(count),
    maxTotalSize: defaulted(count),
  },
  'tar::ScanOptions',
);
export const UntarRequest = record(
  { path: optional(text), directory: optional(text), options: ExtractOptions, scanning: ScanOptions },
  'jobs::UntarRequest',
);
export const TarEntryType = choice('tar::EntryType', {
  file: 'File',
  directory: 'Directory',
  symlink: 'Symlink',
  hardlink: 'HardLink',
  other: 'Other',
});
export const TarExtent = record({ offset: count, size: count }, 'tar::SparseMap::Extent');
export const TarEntry = record(
  {
    name: rawText,
    type: TarEntryType,
    size: count,
    modifiedMs: time,
    permissions: member('mode', count32),
    linkTarget: rawText,
    whyUnsupported: text,
    metadata: optional(UnixMetadata),
    dataOffset: count,
    extents: optional(array(TarExtent)),
  },
  'tar::Entry',
);
export const Verdict = record(
  {
    isTaken: flag,
    whySkipped: optional(text),
    name: optional(rawText),
    linkTarget: optional(rawText),
    permissions: optional(count32),
    modifiedMs: optional(time),
  },
  'jobs::Verdict',
);
export const TarPart = record(
  {
    entry: optional(TarEntry),
    hole: count,
    offset: heldAs('size_t', count),
    size: heldAs('size_t', count),
    endsEntry: flag,
  },
  'tar::Part',
);
export const TarPosition = record({
  hasMore: flag,
  bytesRead: count,
  bytesDecoded: count,
  historySize: count,
});

export const session = handle('untar', 'jobs::UntarSession');
const feeding = { session, input: optional(bytesIn), inputEnded: defaulted(flag) };
export const isWorthCheckingFirst = job({ path: optional(text), directory: text }, flag);
export const openUntar = job({ request: UntarRequest }, record({ session, size: count }));
export const stepUntar = job(
  { ...feeding, verdicts: array(Verdict), spareBytes: count, wantsMetadata: defaulted(flag) },
  record({ position: TarPosition, entries: array(TarEntry) }),
);
/** In place of `stepUntar`, for a caller that wants the contents itself. */
export const scanTar = job(
  feeding,
  record({ position: TarPosition, bytes: bytesOut, parts: array(TarPart) }),
);
export const rewindUntar = job({ session });
export const finishUntar = job({ session }, NativeReport);
