// What a writer needs to know, when it copies an entry of `readArchive`, about the archive that the entry is from.

import type { OpenedArchive } from '../api/reading-types';
import type { ScanSettings } from './archive-reader';
import { openArchive } from './open';

export class StreamedArchive {
  isZip = false;
  #second: Promise<OpenedArchive | undefined> | undefined;

  constructor(
    private readonly settings: ScanSettings,
    private readonly signal: AbortSignal,
  ) {}

  /** A second reader, for contents that have gone by. Undefined unless the archive is a file or bytes. */
  reopen(): Promise<OpenedArchive | undefined> {
    const { input, limits, concatenated } = this.settings;
    const open = async (): Promise<OpenedArchive | undefined> => {
      const source = (await input.size()) === undefined ? undefined : input.seekable;
      const again =
        source?.kind === 'path' ? source.path : source?.kind === 'bytes' ? source.bytes : undefined;
      return again === undefined
        ? undefined
        : openArchive(again, { limits, concatenated, signal: this.signal });
    };
    this.#second ??= open();
    return this.#second;
  }

  async close(): Promise<void> {
    await (await this.#second?.catch(() => undefined))?.close();
  }
}

/** From each entry that `readArchive` gave out. */
export const streamedArchives = new WeakMap<object, StreamedArchive>();
