// The entries of a 7z archive, to be read in any order.

import type { Warning } from '../../../engine/extraction';
import { OpenFile } from '../../../engine/input/open-file';
import type { Span } from '../../../engine/ranges';
import type { ListedEntry } from '../../api/reading-types';
import { joined } from '../../call/chunks';
import type { PromiseCall } from '../../call/promise-call';
import type { Directory } from '../../read/archive-reader';
import type { SevenZipArchive, SevenZipEntry } from './archive';
import { CHUNK_SIZE, type Cursors } from './cursors';

export class SevenZipDirectory implements Directory {
  readonly comment = '';
  readonly count: number;
  readonly totalSize: number;
  readonly warnings: Warning[];
  #indexes: Map<string, number> | undefined;
  /** For each block that is being read, the end of the last read that waits for its turn. */
  readonly #queues = new Map<number | undefined, Promise<unknown>>();

  constructor(
    private readonly archive: SevenZipArchive,
    private readonly cursors: Cursors,
  ) {
    this.count = archive.count;
    this.totalSize = archive.totalSize;
    this.warnings = archive.warnings;
  }

  entry(index: number): ListedEntry {
    const entry = this.archive.entry(index);
    const { name, type, size, modifiedMs, permissions } = entry;
    const block = this.archive.blockOf(entry);
    return {
      name,
      type,
      size,
      compressedSize: !block ? 0 : block.size === size ? block.packed.length : undefined,
      mtime: new Date(modifiedMs),
      mode: permissions,
      encrypted: block?.isEncrypted ?? false,
    };
  }

  indexOf(name: string): number | undefined {
    this.#indexes ??= new Map(
      Array.from({ length: this.count }, (_, index) => [this.archive.entry(index).name, index]),
    );
    return this.#indexes.get(name);
  }

  async *chunks(index: number, password: string | undefined, call: PromiseCall): AsyncGenerator<Buffer> {
    const entry = this.archive.entry(index);
    if (entry.block === undefined) return;
    if (entry.size <= CHUNK_SIZE) {
      const bytes = await this.#inTurn(entry, call, () =>
        joined(this.cursors.chunks(entry, password, call), entry.name, entry.size),
      );
      if (bytes.length > 0) yield bytes;
      return;
    }
    // A decompressor would refuse the noise of a wrong password long before it has made a chunk of it.
    const block = this.archive.block(entry.block);
    if (block.isEncrypted && !block.isCompressed) await this.cursors.provePassword(entry, password, call);
    yield* this.cursors.chunks(entry, password, call);
  }

  whole(index: number, password: string | undefined, call: PromiseCall): Promise<Buffer> {
    const entry = this.archive.entry(index);
    const { cursors } = this;
    async function* reported(): AsyncGenerator<Buffer> {
      if (entry.block === undefined) return;
      for await (const chunk of cursors.chunks(entry, password, call)) {
        call.advance(chunk.length);
        yield chunk;
      }
    }
    return this.#inTurn(entry, call, () => joined(reported(), entry.name, entry.size));
  }

  part(index: number, span: Span, call: PromiseCall): AsyncGenerator<Buffer> | undefined {
    const entry = this.archive.entry(index);
    const block = this.archive.blockOf(entry);
    return block?.isVerbatim
      ? this.#bytesAt(block.packed.offset + entry.offset + span.offset, span.length, call)
      : undefined;
  }

  async *#bytesAt(start: number, length: number, call: PromiseCall): AsyncGenerator<Buffer> {
    const { bytes } = this.archive.access;
    const ranges = bytes.remote ?? new OpenFile(bytes.file, bytes.size, undefined);
    for (let done = 0; done < length; done += CHUNK_SIZE)
      yield Buffer.from(
        await call.wait(ranges.read(start + done, Math.min(CHUNK_SIZE, length - done), call.signal)),
      );
  }

  /** Reads that are started together go through a block one after another, and so share one decoder. */
  #inTurn({ block }: SevenZipEntry, call: PromiseCall, read: () => Promise<Buffer>): Promise<Buffer> {
    const previous = this.#queues.get(block);
    const result = previous ? call.wait(previous).then(read) : read();
    const end = Promise.allSettled([previous, result]).then(() => {
      if (this.#queues.get(block) === end) this.#queues.delete(block);
    });
    this.#queues.set(block, end);
    return result;
  }
}
