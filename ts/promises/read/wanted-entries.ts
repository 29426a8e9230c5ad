// The `entries` option: exact names, or entries of a reader.

import { nextTurn } from '../../base/event-loop';
import { AS_STORED, ENTRIES_PER_TURN, type Rules } from '../../engine/extraction';
import { ZipwrightError } from '../../error';
import type { PromiseCall } from '../call/promise-call';
import * as check from '../options/check';
import type { Directory } from './archive-reader';
import { EntryOrigin, type EntryOwner } from './entry-origins';

/** A name or an entry, as a reader's methods take them. */
export const nameOrEntry: check.Check<string | { name: string }> = (value, name) => {
  if (typeof value === 'string' || typeof (value as { name?: unknown } | undefined)?.name === 'string')
    return value as string | { name: string };
  throw check.mismatch(name, 'a name or an entry', value);
};

export const nameOf = (wanted: string | { name: string }): string =>
  typeof wanted === 'string' ? wanted : wanted.name;

export const noSuchEntry = (entry: string, path: string | undefined): ZipwrightError =>
  new ZipwrightError('ENOENT', 'there is no such entry', { entry, path });

// A tar's names are listed without a leading `./`, and a folder may be named with or without its slash.
const bare = (name: string): string => name.replace(/^(\.\/+)+(?=.)/, '').replace(/\/+$/, '');

export class WantedEntries {
  readonly #names = new Set<string>();
  /** An entry object can stand for one of several with the same name. */
  readonly #indexes = new Set<number>();
  readonly #missing = new Map<string, string>();

  private constructor(
    list: (string | { name: string })[],
    private readonly path: string | undefined,
    owner: EntryOwner | undefined,
  ) {
    for (const wanted of list) {
      const name = nameOf(wanted);
      const origin = EntryOrigin.of(wanted);
      if (origin && origin.owner === owner && !name.endsWith('/')) {
        this.#indexes.add(origin.index);
      } else {
        this.#names.add(bare(name));
        this.#missing.set(bare(name), name);
      }
    }
  }

  static of(options: check.Fields, path: string | undefined, owner?: EntryOwner): WantedEntries | undefined {
    return options.get('entries', (list, name) => {
      if (!Array.isArray(list)) throw check.mismatch(name, 'an array of names or entries', list);
      const checked = list.map((wanted, at) => nameOrEntry(wanted, `${name}[${at}]`));
      return new WantedEntries(checked, path, owner);
    });
  }

  /** The same rules, for the wanted entries only. */
  narrow<Given extends Rules>(rules: Given): Given {
    const choose: Rules['choose'] = (entry, strippedName, index) => {
      if (!this.#matches(entry.name) && !this.#indexes.has(index)) return undefined;
      return rules.choose ? rules.choose(entry, strippedName, index) : AS_STORED;
    };
    return { ...rules, choose };
  }

  /** Where the entries are known beforehand, a missing one fails the call before anything is written. */
  async checkListed(directory: Directory, call: PromiseCall): Promise<void> {
    for (const [key, name] of this.#missing)
      if (directory.indexOf(name) !== undefined) this.#missing.delete(key);
    for (let index = 0; index < directory.count && this.#missing.size > 0; index++) {
      if (index % ENTRIES_PER_TURN === ENTRIES_PER_TURN - 1) await call.wait(nextTurn());
      this.#matches(directory.entry(index).name);
    }
    this.checkAllFound();
  }

  checkAllFound(): void {
    for (const name of this.#missing.values()) throw noSuchEntry(name, this.path);
  }

  /** Whether the name, or a folder above it, is wanted. */
  #matches(entryName: string): boolean {
    const name = bare(entryName);
    let isWanted = false;
    for (let end = name.length; end > 0; end = name.lastIndexOf('/', end - 1)) {
      const part = name.slice(0, end);
      if (!this.#names.has(part)) continue;
      this.#missing.delete(part);
      isWanted = true;
    }
    return isWanted;
  }
}
