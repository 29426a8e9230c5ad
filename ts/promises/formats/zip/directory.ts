import type { Warning } from '../../../engine/extraction';
import type { Span } from '../../../engine/ranges';
import type { Archive } from '../../../engine/zip/archive';
import { NameWarnings } from '../../../engine/zip/extract';
import { METHOD_NAMES, METHODS, type Password } from '../../../engine/zip/methods';
import { passwordOf } from '../../../engine/zip/password';
import { itemAt, readItem } from '../../../engine/zip/read';
import { isLong } from '../../../engine/zip/windows';
import type { ZipReaderEntry } from '../../api/reading-types';
import type { PromiseCall } from '../../call/promise-call';
import type { Directory } from '../../read/archive-reader';
import { EntryOrigin } from '../../read/entry-origins';
import { itemChunks, readRemote, remoteChunks, storedPart } from './contents';
import { EntriesAhead } from './read-ahead';

const METHODS_BY_NUMBER = new Map(METHOD_NAMES.map((name) => [METHODS[name] as number, name]));

export class ZipDirectory implements Directory {
  readonly count: number;
  readonly totalSize: number;
  readonly #ahead: EntriesAhead | undefined;
  #nameWarnings: NameWarnings | undefined;

  constructor(
    readonly archive: Archive,
    maxEntrySize: number,
  ) {
    this.count = archive.count;
    this.totalSize = archive.totalSize;
    if (!archive.remote) this.#ahead = new EntriesAhead(archive, maxEntrySize);
  }

  get comment(): string {
    return this.archive.comment;
  }

  get warnings(): Warning[] {
    const { archive } = this;
    if (!this.#nameWarnings) {
      this.#nameWarnings = new NameWarnings();
      for (let index = 0; !archive.hasPlainNames && index < archive.count; index++)
        this.#nameWarnings.add(archive.entry(index));
    }
    return [...archive.warnings, ...this.#nameWarnings.warnings];
  }

  entry(index: number): ZipReaderEntry {
    const {
      name,
      type,
      size,
      compressedSize,
      crc,
      method,
      encryption,
      modifiedMs,
      permissions,
      comment,
      metadata,
    } = this.archive.entry(index);
    const entry = {
      name,
      type,
      size,
      compressedSize,
      mtime: new Date(modifiedMs),
      mode: permissions,
      crc32: crc,
      method: METHODS_BY_NUMBER.get(method) ?? method,
      encrypted: encryption !== 'none',
      comment,
    };
    return metadata ? Object.assign(entry, { uid: metadata.uid, gid: metadata.gid }) : entry;
  }

  indexOf(name: string): number | undefined {
    return this.archive.indexOf(name);
  }

  chunks(index: number, text: string | undefined, call: PromiseCall): AsyncGenerator<Buffer> {
    const { archive } = this;
    const password = passwordOf(text, archive.codePage);
    return archive.remote
      ? remoteChunks(archive, index, password, call)
      : itemChunks(itemAt(archive, index), password, call);
  }

  part(index: number, span: Span, call: PromiseCall): AsyncGenerator<Buffer> | undefined {
    const { method, encryption, size, compressedSize } = this.archive.extent(index);
    const isVerbatim = method === METHODS.store && encryption === 'none' && size === compressedSize;
    return isVerbatim ? storedPart(this.archive, index, span, call) : undefined;
  }

  whole(index: number, text: string | undefined, call: PromiseCall): Promise<Buffer> | undefined {
    const { archive } = this;
    const password = passwordOf(text, archive.codePage);
    if (!archive.remote) return call.track(readItem(itemAt(archive, index), password));
    return isLong(archive, index) ? undefined : readRemote(archive, index, password, call);
  }

  takeReadAhead(index: number): Buffer | undefined | Promise<Buffer | undefined> {
    return this.#ahead?.take(index);
  }

  stopReadAhead(): Promise<unknown> | undefined {
    return this.#ahead?.close();
  }
}

/** Undefined for anything but an entry of a ZIP's reader. Fails if that reader has been closed. */
export function placeOf(entry: unknown): { archive: Archive; index: number; password: Password } | undefined {
  const origin = EntryOrigin.of(entry);
  if (!(origin?.owner.directory instanceof ZipDirectory)) return undefined;
  origin.owner.checkOpen();
  const { archive } = origin.owner.directory;
  return {
    archive,
    index: origin.index,
    password: passwordOf(origin.owner.passwords.latest, archive.codePage),
  };
}
