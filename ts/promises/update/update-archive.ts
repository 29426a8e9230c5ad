import { resolve } from 'node:path';
import { ZipwrightError } from '../../error';
import type { EntryInfo, Progress, Summary } from '../api/common-types';
import { PromiseCall } from '../call/promise-call';
import { withWarnings } from '../call/summary';
import * as check from '../options/check';
import { KNOWN } from '../options/known-options';
import { entryInfoOf, type PlannedEntry } from '../write/entry-planner';
import { Feed } from '../write/feed';
import { EntryOrder, type Removal } from './entry-order';
import { whileLocked } from './locking';
import { openForUpdate } from './opening';
import { NO_ENTRIES, type Updatable } from './updatable';

const removal: check.Check<Removal> = (value, name) => {
  if (typeof value === 'function') return (entry) => check.verdict(value(entry), name);
  const list = typeof value === 'string' ? [value] : value;
  if (!(Symbol.iterator in Object(list))) throw check.mismatch(name, 'a list of names, or a function', value);
  return Array.from(list as Iterable<unknown>, (item) =>
    check.string((item as Partial<EntryInfo> | undefined)?.name ?? item, `a name in ${name}`),
  );
};

function checkChanges(given: unknown): { add: unknown; remove: Removal } {
  const changes = check.object(given, 'changes');
  // A misspelt key would leave the archive as it was, and call that success.
  const unknown = Object.keys(changes).find((key) => key !== 'add' && key !== 'remove');
  if (unknown !== undefined) throw new TypeError(`changes takes "add" and "remove", not "${unknown}"`);
  return { add: changes.add, remove: new check.Fields(changes, 'changes').get('remove', removal) ?? [] };
}

interface Update {
  path: string;
  stagingPath: string;
  feed: Feed | undefined;
  remove: Removal;
  options: check.Fields;
}

/** Staging is a call of its own, whose progress is the first part of the update's. */
async function stage(
  archive: Updatable,
  order: EntryOrder,
  { path, stagingPath, feed, options }: Update,
  call: PromiseCall,
): Promise<Awaited<ReturnType<Updatable['stage']>> | undefined> {
  if (!feed) return undefined;
  const replace = options.callback<(existing: EntryInfo, added: EntryInfo) => unknown>('replace');
  const leavesOut =
    replace &&
    ((entry: PlannedEntry): boolean => {
      const existing = order.existing(entry.name);
      return (
        existing !== undefined && !check.verdict(replace(existing, entryInfoOf(entry)), 'options.replace')
      );
    });
  let reported = 0;
  const onProgress = ({ bytesDone }: Progress): void => {
    call.advance(bytesDone - reported);
    reported = bytesDone;
  };
  const common = {
    ...options.common,
    signal: call.signal,
    onProgress: call.wantsProgress ? onProgress : undefined,
  };
  try {
    return await PromiseCall.make(common, (staging) => archive.stage(staging, feed, leavesOut));
  } catch (error) {
    if (!(error instanceof ZipwrightError) || error.path !== stagingPath) throw error;
    const message = error.message.replace(stagingPath, path);
    throw Object.assign(error, { path, message });
  }
}

async function apply(archive: Updatable, update: Update, call: PromiseCall): Promise<Summary> {
  const order = await call.run(EntryOrder.afterRemoving(update.remove, archive.old, update.path));
  const staged = await stage(archive, order, update, call);
  const warnings = [...(staged?.summary.warnings ?? [])];
  const slots = await call.run(
    order.slotsWith(staged?.added ?? NO_ENTRIES, (name, reason) => warnings.push({ name, reason })),
  );
  const { bytesIn, bytesOut, warnings: later } = await archive.rewrite(call, slots);
  call.complete(slots.length);
  // Both steps may notice the same thing.
  const known = new Set(warnings.map(({ name, reason }) => `${name}\0${reason}`));
  return withWarnings(
    { entries: slots.length, bytesIn, bytesOut, skipped: staged?.summary.skipped ?? [] },
    warnings.concat(later.filter(({ name, reason }) => !known.has(`${name}\0${reason}`))),
  );
}

export async function updateArchive(file: unknown, changes: unknown, given: unknown): Promise<Summary> {
  const { add, remove } = checkChanges(changes);
  const feed = add === undefined ? undefined : new Feed(add);
  try {
    const path = resolve(check.path(file, 'path'));
    const options = check.options(given, KNOWN.updateArchive);
    const values = { ...(given as object) };
    return await PromiseCall.make(options.common, (call) =>
      whileLocked(path, call, async (lock) => {
        const archive = await openForUpdate({ path, lock, options: values }, call);
        try {
          return await apply(archive, { path, stagingPath: lock.stagingPath, feed, remove, options }, call);
        } finally {
          archive.close();
        }
      }),
    );
  } finally {
    feed?.close();
  }
}
