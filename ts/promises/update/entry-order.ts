// Which entries an updated archive has, and in what order.

import { ENTRIES_PER_TURN } from '../../engine/extraction';
import { type Operation, pause } from '../../engine/operation';
import { ZipwrightError } from '../../error';
import type { EntryInfo } from '../api/common-types';
import type { EntryList, Slot } from './updatable';

/** Equal for names that are extracted to the same path, such as "./a/b/" and "a//b". */
export const pathKey = (name: string): string =>
  name
    .split('/')
    .filter((part) => part !== '' && part !== '.')
    .join('/');

/** Visits each index, and lets the event loop turn now and then. */
export function* forEachIndex(count: number, visit: (index: number) => void): Operation<void> {
  for (let index = 0; index < count; index++) {
    if (index % ENTRIES_PER_TURN === ENTRIES_PER_TURN - 1) yield* pause();
    visit(index);
  }
}

/** The key, and those of the folders above it. */
function* withFolders(key: string): Iterable<string> {
  for (let end = key.length; end > 0; end = key.lastIndexOf('/', end - 1)) yield key.slice(0, end);
}

export type Removal = readonly string[] | ((entry: EntryInfo) => boolean);

export class EntryOrder {
  /** The key of each old entry, or undefined if it is removed. */
  readonly #keys: (string | undefined)[] = [];
  /** Of several entries with one name, the last is the one that extraction keeps. */
  readonly #lastByKey = new Map<string, number>();

  private constructor(private readonly old: EntryList) {}

  /** Fails with ENOENT if a name to remove is not there. */
  static *afterRemoving(removal: Removal, old: EntryList, path: string): Operation<EntryOrder> {
    const order = new EntryOrder(old);
    const names = typeof removal === 'function' ? [] : removal;
    const wasFound = new Map(names.map((name) => [pathKey(name), false]));
    yield* forEachIndex(old.count, (index) => {
      const entry = old.infoAt(index);
      const key = pathKey(entry.name);
      let isRemoved = typeof removal === 'function' && removal(entry);
      for (const each of wasFound.size > 0 ? withFolders(key) : []) {
        if (!wasFound.has(each)) continue;
        wasFound.set(each, true);
        isRemoved = true;
      }
      order.#keys.push(isRemoved ? undefined : key);
      if (!isRemoved) order.#lastByKey.set(key, index);
    });
    const missing = names.find((name) => !wasFound.get(pathKey(name)));
    if (missing !== undefined)
      throw new ZipwrightError('ENOENT', 'there is no such entry to remove', { entry: missing, path });
    return order;
  }

  /** The old entry that an addition of this name would replace. */
  existing(name: string): EntryInfo | undefined {
    const index = this.#lastByKey.get(pathKey(name));
    return index === undefined ? undefined : this.old.infoAt(index);
  }

  /** An addition takes the place of the first old entry of its name, or else goes at the end. */
  *slotsWith(added: EntryList, warn: (name: string, reason: string) => void): Operation<Slot[]> {
    const replacements = new Map<string, Slot[]>();
    const appended: Slot[] = [];
    const addedFiles = new Map<string, string>();
    yield* forEachIndex(added.count, (index) => {
      const { name, type } = added.infoAt(index);
      const key = pathKey(name);
      const slot = { isAdded: true, index };
      if (type !== 'directory') addedFiles.set(key, name);
      if (!this.#lastByKey.has(key)) appended.push(slot);
      else replacements.set(key, [...(replacements.get(key) ?? []), slot]);
    });
    const slots: Slot[] = [];
    yield* forEachIndex(this.#keys.length, (index) => {
      const key = this.#keys[index];
      if (key === undefined) return;
      const replacing = replacements.get(key);
      if (replacing)
        return void slots.push(...replacing.splice(0).map((slot) => ({ ...slot, replaces: index })));
      slots.push({ isAdded: false, index });
      for (const folder of addedFiles.size > 0 ? withFolders(key) : []) {
        const name = addedFiles.get(folder);
        if (name === undefined) continue;
        warn(name, 'the archive still has entries inside a folder of this name, so not all can be extracted');
        addedFiles.delete(folder);
      }
    });
    return slots.concat(appended);
  }
}
