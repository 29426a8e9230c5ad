import { Format } from './codec';
import {
  array,
  choice,
  count,
  count32,
  defaulted,
  flag,
  handle,
  int,
  job,
  listOut,
  optional,
  rawText,
  record,
  text,
  time,
} from './description';
import { TarEntryType } from './extract';

export const headers = ['jobs/tar_splice.h', 'jobs/update_lock.h'];

export const TakenLock = record({
  lock: handle('updateLock', 'jobs::UpdateLock'),
  archiveSize: count,
  stagingPath: text,
});
/** It never waits: there is no lock in its answer while someone else has it. */
export const tryToLock = job({ path: text }, record({ taken: optional(TakenLock) }));

export const TarExtent = record({ start: count, end: count }, 'jobs::TarExtent');
export const LocatedEntry = record({
  name: rawText,
  type: TarEntryType,
  linkTarget: rawText,
  size: count,
  modifiedMs: time,
  mode: count32,
  extent: TarExtent,
});
export const locateTarEntries = job(
  { path: text },
  record({ entries: listOut(LocatedEntry), warnings: array(text) }),
);

export const PieceAction = choice('jobs::TarPiece::Action', {
  copy: 'Copy',
  keepGlobals: 'KeepGlobals',
  rename: 'Rename',
});
export const TarPiece = record(
  {
    action: PieceAction,
    isAdded: flag,
    extent: TarExtent,
    name: defaulted(rawText),
    linkTarget: defaulted(rawText),
  },
  'jobs::TarPiece',
);
export const TarSplice = record(
  {
    path: text,
    addedPath: text,
    format: Format,
    level: defaulted(int),
    zstdLevel: optional(int),
    pieces: array(TarPiece),
  },
  'jobs::TarSplice',
);
export const spliceTar = job({ splice: TarSplice }, count);
