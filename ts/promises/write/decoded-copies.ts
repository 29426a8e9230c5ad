// For the formats that compress many entries together, and so must decode an entry that they copy.

import { NO_CONTENT, type SourceEntry } from '../../engine/source-entry';
import type { ArchiveWriter, WriteInput } from '../../engine/writing';
import type { Content } from '../../engine/zip/content';
import { NO_PASSWORD, type Password } from '../../engine/zip/methods';
import type { PromiseCall } from '../call/promise-call';
import { longContents } from '../formats/zip/contents';
import { withRemoteBytes } from '../formats/zip/remote-copies';
import type { EntryPlanner, PlannedEntry } from './entry-planner';
import { streamInputs } from './stream-inputs';
import type { WriteFormat } from './writing';

export interface DecodedItem extends Omit<SourceEntry, 'content'>, Pick<PlannedEntry, 'method' | 'level'> {
  content: Content;
  /** For an entry of a ZIP. */
  password?: Password | undefined;
}

export interface DecodingWriter extends ArchiveWriter<DecodedItem> {
  warn(name: string, reason: string): void;
}

export abstract class DecodingWriteFormat implements WriteFormat<DecodedItem> {
  #hasWarnedOfComments = false;

  /** `formatName` is for messages. */
  constructor(
    private readonly call: PromiseCall,
    readonly writer: DecodingWriter,
    private readonly formatName: string,
  ) {}

  abstract check(entry: PlannedEntry): void;

  acceptsChunks(): boolean {
    return true;
  }

  itemFor(entry: PlannedEntry): DecodedItem {
    const { origin, name, type } = entry;
    if (origin.kind !== 'copy') return entry;
    if (origin.entry.comment && !this.#hasWarnedOfComments) {
      this.#hasWarnedOfComments = true;
      this.writer.warn(
        name,
        `a ${this.formatName} archive has no comments, so those of this and any later entry are left out`,
      );
    }
    const { archive, index, password } = origin.place;
    return type === 'directory'
      ? { ...entry, content: NO_CONTENT }
      : { ...entry, content: { kind: 'archived', archive, index }, password };
  }

  inputsWithCopies(
    entries: readonly PlannedEntry[],
    planner: EntryPlanner,
  ): AsyncIterable<WriteInput<DecodedItem>> {
    const { call } = this;
    const items = entries.map((entry) => this.itemFor(entry));
    return withRemoteBytes(items, call, ({ item, archive, window }) => {
      const { name, size, password = NO_PASSWORD } = item;
      const chunks = longContents(archive, window, password, call);
      return streamInputs<DecodedItem>(
        { ...item, content: { kind: 'streamed', size } },
        { name, chunks, size },
        call,
        planner,
      );
    });
  }
}
