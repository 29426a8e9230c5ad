// How a call's options and each entry's own become items for the ZIP writer.

import type { WriteInput } from '../../../engine/writing';
import type { Archive, ZipRecord } from '../../../engine/zip/archive';
import { DEFAULT_LEVEL, METHODS, type MethodName, NO_PASSWORD } from '../../../engine/zip/methods';
import { copiedItem, newItem, type Packing, type WriteItem, zipOwnerOf } from '../../../engine/zip/plan';
import { storedText, ZipWriter } from '../../../engine/zip/write';
import { ZipwrightError } from '../../../error';
import type { PromiseCall } from '../../call/promise-call';
import type { Origin, Place } from '../../write/checked-entry';
import type { EntryPlanner, PlannedEntry } from '../../write/entry-planner';
import { streamInputs } from '../../write/stream-inputs';
import type { Target, WriteFormat } from '../../write/writing';
import { longContents } from './contents';
import { type LongCopy, withRemoteBytes } from './remote-copies';
import { checkUsable, type ZipSettings } from './settings';

const KEPT_COMPRESSION =
  'copied entries keep their compression: to change it, give the method or the level on the entry or from map';

const numberOf = (method: string): number => METHODS[method as MethodName];

export class ZipWriteFormat implements WriteFormat<WriteItem> {
  readonly writer: ZipWriter;
  readonly #defaultPacking: Packing;
  #replaced: Archive | undefined;
  #hasWarned = false;

  constructor(
    private readonly call: PromiseCall,
    private readonly settings: ZipSettings,
    private readonly to: Target,
  ) {
    checkUsable(settings);
    const { method = 'deflate', level = DEFAULT_LEVEL, encryption } = settings;
    this.#defaultPacking = { method: METHODS[level === 0 ? 'store' : method], level, encryption };
    this.writer = new ZipWriter(
      to.target === 'file' ? { ...to, volumeSize: settings.volumeSize } : to,
      settings.writer,
    );
  }

  check({ name, comment = '', origin, crc32 }: PlannedEntry): void {
    if (origin.kind === 'copy' && crc32 !== undefined && crc32 !== origin.entry.crc32)
      throw new ZipwrightError('EINVAL', 'the CRC-32 that was given is not that of the copied entry', {
        entry: name,
      });
    const { keepGoing, codePage } = this.settings.writer;
    // The writer would refuse what the code page cannot hold, but could no longer leave it out.
    if (keepGoing) storedText(name, comment, codePage);
  }

  // A download reads a stored entry twice, to put its CRC first.
  acceptsChunks(entry: PlannedEntry): boolean {
    return this.to.target !== 'stream' || this.#packingOf(entry).method !== METHODS.store;
  }

  itemFor(entry: PlannedEntry): WriteItem {
    const { origin } = entry;
    return origin.kind === 'copy'
      ? this.#copyOf(entry, origin.place)
      : { ...newItem(entry, this.#packingOf(entry), entry.comment), crc: entry.crc32 };
  }

  onLeftOut(origin: Origin): void {
    if (origin.kind === 'copy') this.#followIfReplaced(origin.place.archive);
  }

  #followIfReplaced(archive: Archive): void {
    if (this.#replaced || this.to.path === undefined || archive.path !== this.to.path) return;
    this.#replaced = archive;
    this.writer.follow(archive, true);
  }

  inputsWithCopies(
    entries: readonly PlannedEntry[],
    planner: EntryPlanner,
  ): AsyncIterable<WriteInput<WriteItem>> {
    const items = entries.map((entry) => this.itemFor(entry));
    return withRemoteBytes(items, this.call, (long) => this.#inputsForLong(long, planner));
  }

  async *#inputsForLong(
    { item, archive, window }: LongCopy<WriteItem>,
    planner: EntryPlanner,
  ): AsyncIterable<WriteInput<WriteItem>> {
    const { content, size, packing } = item;
    const { name } = archive.entry(content.index);
    const chunks = packing
      ? longContents(archive, window, packing.originalPassword ?? NO_PASSWORD, this.call)
      : window.stored;
    const streamed: WriteItem = { ...item, content: { kind: 'streamed', size }, streamedFrom: content };
    if (this.to.target === 'count') yield { items: [streamed] };
    else yield* streamInputs(streamed, { name, chunks, size }, this.call, planner);
  }

  /** An entry's own method or level wins over the call's, even where that says to store. */
  #packingOf(
    { method, level }: PlannedEntry,
    otherwise: number | undefined = this.settings.method && METHODS[this.settings.method],
  ): Packing {
    if (method === undefined && level === undefined) return this.#defaultPacking;
    const number =
      level === 0 ? METHODS.store : method === undefined ? otherwise || METHODS.deflate : numberOf(method);
    return {
      ...this.#defaultPacking,
      method: number,
      level: level ?? (this.#defaultPacking.level || DEFAULT_LEVEL),
    };
  }

  #copyOf(entry: PlannedEntry, { archive, index, password }: Place): WriteItem {
    const original = archive.entry(index);
    const { encryption, writer } = this.settings;
    this.#followIfReplaced(archive);
    const hasOwnCompression = entry.method !== undefined || entry.level !== undefined;
    const packing =
      hasOwnCompression && original.type === 'file' ? this.#packingOf(entry, original.method) : undefined;
    if (!hasOwnCompression) this.#warnOfKeptCompression(original);
    const isAsWanted = original.encryption === encryption && password.aes === writer.encryptPassword.aes;
    // A name in one code page must not land among names in another.
    const isRecoded = archive.codePage !== writer.codePage;
    const keepsOwner =
      entry.metadata?.uid === original.metadata?.uid && entry.metadata?.gid === original.metadata?.gid;
    const changes = {
      owner: keepsOwner ? undefined : zipOwnerOf(entry.metadata),
      name: entry.name !== original.name || isRecoded ? entry.name : undefined,
      comment: entry.comment,
      modifiedMs: entry.modifiedMs === original.modifiedMs ? undefined : entry.modifiedMs,
      permissions: entry.permissions === original.permissions ? undefined : entry.permissions,
      method: packing?.method,
      level: packing?.level ?? (this.#defaultPacking.level || DEFAULT_LEVEL),
      recompresses: entry.level !== undefined && packing !== undefined && packing.method !== METHODS.store,
      encryption:
        encryption === 'none' || isAsWanted || original.type === 'directory' ? undefined : encryption,
    };
    const originalPassword = password.aes ? password : writer.encryptPassword;
    return copiedItem({ kind: 'archived', archive, index }, original, changes, {
      originalPassword,
      available: encryption,
    });
  }

  #warnOfKeptCompression({ name, type, size, method }: ZipRecord): void {
    const { settings } = this;
    if (
      this.#hasWarned ||
      type !== 'file' ||
      size === 0 ||
      (settings.method === undefined && settings.level === undefined)
    )
      return;
    if (method === this.#defaultPacking.method && (settings.level === undefined || method === METHODS.store))
      return;
    this.#hasWarned = true;
    this.writer.warn(name, KEPT_COMPRESSION);
  }
}
