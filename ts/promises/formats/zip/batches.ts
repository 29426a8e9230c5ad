// A ZIP's entries in batches that one job can decode: their bytes are at hand, and one password opens them all.

import type { Archive } from '../../../engine/zip/archive';
import { findLocked } from '../../../engine/zip/extract';
import type { Password } from '../../../engine/zip/methods';
import { passwordOf } from '../../../engine/zip/password';
import { type Window, windowsOver } from '../../../engine/zip/windows';
import { ZipwrightError } from '../../../error';
import type { PromiseCall } from '../../call/promise-call';
import type { PassTask } from '../../read/archive-reader';
import { isPasswordFault } from '../../read/passwords';
import { itemIn, remoteChunks } from './contents';

export interface Batch extends Window {
  password: Password;
}

// Packing this many takes a few milliseconds of the event loop.
const ENTRIES_PER_JOB = 4096;

/** Whether the other entries may still be sound. A failure of the source names no entry. */
export function isFaultOfEntry(error: unknown): error is ZipwrightError {
  if (!(error instanceof ZipwrightError) || error.entry === undefined) return false;
  return isPasswordFault(error) || ['CORRUPT', 'UNSUPPORTED'].includes((error as ZipwrightError).code);
}

export const needsAsking = (archive: Archive, { passwords }: PassTask): boolean =>
  passwords.canAsk && archive.encryptions.some((encryption) => encryption !== 'none');

export class Batches {
  /** Of each entry for which one was asked. */
  readonly #found = new Map<number, string | undefined>();
  #asks: boolean;

  constructor(
    private readonly archive: Archive,
    private readonly indexes: number[],
    private readonly task: PassTask,
    private readonly call: PromiseCall,
  ) {
    this.#asks = needsAsking(archive, task);
  }

  /** Before anything is written: finds every password of a local archive, and the first of a remote one. */
  async checkPasswords(): Promise<void> {
    if (!this.archive.remote) {
      for (const window of this.#localWindows()) await this.#unlock(window);
    } else if (!this.task.keepGoing && this.archive.encryptions.some((encryption) => encryption !== 'none')) {
      const first = this.indexes.find((index) => this.#isEncrypted(index));
      if (first !== undefined) await this.#unlockRemote(first);
    }
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Batch> {
    const { archive, task } = this;
    for await (const window of archive.remote
      ? windowsOver(archive, this.indexes, this.call)
      : this.#localWindows()) {
      await this.#unlock(window);
      const { indexes } = window;
      const texts = indexes.map((index) => this.#found.get(index) ?? task.passwords.latest);
      for (let start = 0, end = 1; start < indexes.length; end++) {
        if (end < indexes.length && texts[end] === texts[start]) continue;
        yield {
          ...window,
          indexes: indexes.slice(start, end),
          password: passwordOf(texts[start], archive.codePage),
        };
        start = end;
      }
    }
  }

  *#localWindows(): Generator<Window> {
    for (let first = 0; first < this.indexes.length; first += ENTRIES_PER_JOB)
      yield { archive: this.archive, indexes: this.indexes.slice(first, first + ENTRIES_PER_JOB) };
  }

  #isEncrypted(index: number): boolean {
    const { encryption, type } = this.archive.extent(index);
    return encryption !== 'none' && type !== 'directory';
  }

  async #unlock(window: Window): Promise<void> {
    if (!this.#asks) return;
    let locked = window.indexes.filter((index) => !this.#found.has(index) && this.#isEncrypted(index));
    try {
      if (window.stored) for (const index of locked) await this.#unlockRemote(index);
      else while (locked.length > 0) locked = await this.#unlockSome(window, locked);
    } catch (error) {
      if (!this.task.keepGoing || !isPasswordFault(error)) throw error;
      // The caller has given up. The entries that are left fail as they are met.
      this.#asks = false;
    }
  }

  /** Finds the first entry's password, and gives the entries that it does not open. */
  #unlockSome(window: Window, locked: number[]): Promise<number[]> {
    const { archive, call } = this;
    const items = locked.map((index) => itemIn(window, archive, index));
    const place = { entry: items[0]?.name, path: archive.path };
    return this.task.passwords.use(place.entry, call, async (text) => {
      const password = passwordOf(text, archive.codePage);
      if (!text)
        throw new ZipwrightError(
          'PASSWORD_REQUIRED',
          'the entry is encrypted, and no password was given',
          place,
        );
      if ((await call.run(findLocked(items.slice(0, 1), password, true))).length > 0)
        throw new ZipwrightError('WRONG_PASSWORD', 'the password is wrong', place);
      let positions = await call.run(findLocked(items, password, false));
      // With several passwords in use, an entry of another could pass the quick check by chance.
      if (positions.length > 0) positions = await call.run(findLocked(items, password, true));
      const stillLocked = new Set(positions.map((position) => locked[position] as number));
      for (const index of locked) if (!stillLocked.has(index)) this.#found.set(index, text);
      return [...stillLocked];
    });
  }

  async #unlockRemote(index: number): Promise<void> {
    const { archive, call } = this;
    await this.task.passwords.use(archive.entry(index).name, call, async (text) => {
      const chunks = remoteChunks(archive, index, passwordOf(text, archive.codePage), call);
      try {
        await chunks.next();
      } catch (error) {
        // Any other fault of the entry is reported at its turn.
        if (isPasswordFault(error) || !isFaultOfEntry(error)) throw error;
      } finally {
        await chunks.return(undefined);
      }
      this.#found.set(index, text);
    });
  }
}
