// How planned entries become items for the tar writer.

import { NO_CONTENT } from '../../../engine/source-entry';
import { type TarItem, TarWriter } from '../../../engine/tar/write';
import type { WriteInput } from '../../../engine/writing';
import { NO_PASSWORD } from '../../../engine/zip/methods';
import type { PromiseCall } from '../../call/promise-call';
import type { EntryPlanner, PlannedEntry } from '../../write/entry-planner';
import { streamInputs } from '../../write/stream-inputs';
import type { WriteFormat } from '../../write/writing';
import { longContents } from '../zip/entry-contents';
import { withRemoteBytes } from '../zip/remote-copies';
import type { TarSettings } from './settings';

const ZIP_ONLY = ['method', 'level', 'comment'] as const;

export class TarWriteFormat implements WriteFormat<TarItem> {
  readonly writer: TarWriter;
  #hasWarnedOfComments = false;

  constructor(
    private readonly call: PromiseCall,
    { writer, warnings }: TarSettings,
  ) {
    this.writer = new TarWriter(writer);
    for (const { name, reason } of warnings) this.writer.warn(name, reason);
  }

  check(entry: PlannedEntry): void {
    const key = ZIP_ONLY.find((each) => entry[each] !== undefined);
    if (key)
      throw new TypeError(`the entry "${entry.name}" has a ${key}, which only an entry of a ZIP can have`);
  }

  acceptsChunks(): boolean {
    return true;
  }

  itemFor(entry: PlannedEntry): TarItem {
    const { origin, name, type } = entry;
    if (origin.kind !== 'copy') return entry;
    if (origin.entry.comment && !this.#hasWarnedOfComments) {
      this.#hasWarnedOfComments = true;
      this.writer.warn(
        name,
        'a tar archive has no comments, so those of this and any later entry are left out',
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
  ): AsyncIterable<WriteInput<TarItem>> {
    const { call } = this;
    const items = entries.map((entry) => this.itemFor(entry));
    return withRemoteBytes(items, call, ({ item, archive, window }) => {
      const { name, size, password = NO_PASSWORD } = item;
      const chunks = longContents({ archive, password }, window, call);
      return streamInputs<TarItem>(
        { ...item, content: { kind: 'streamed', size } },
        { name, chunks, size },
        call,
        planner,
      );
    });
  }
}
