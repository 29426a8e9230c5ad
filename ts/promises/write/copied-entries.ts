// `{ entry }` for an entry that cannot be copied raw: one of a tar, of a 7z or of `readArchive`. It is read through
// its reader when its turn comes, and stored like any other data.

import { extraNanosecondsOf, NO_METADATA, withFields } from '../../engine/metadata/fields';
import { nameToBytes } from '../../engine/raw-names';
import type { SourceEntry } from '../../engine/source-entry';
import { pathKey } from '../../engine/tar/verdicts';
import { ZipwrightError } from '../../error';
import { NO_BYTES } from '../../text/coder';
import type { EntryInfo } from '../api/common-types';
import type { ArchiveEntry, ListedEntry, OpenedArchive } from '../api/reading-types';
import { EntryOrigin } from '../read/entry-origins';
import { type StreamedArchive, streamedArchives } from '../read/streamed-archive';
import { DeferredData } from './deferred-data';

// Up to here, one read costs less than a stream.
const LARGEST_READ_WHOLE = 1024 * 1024;

export interface CopiedFrom {
  entry: EntryInfo & { linkTarget?: string | undefined };
  /** The same object for all the entries of one archive. */
  archive: object;
  /** Of the contents that will be stored, if it is known. */
  size: number | undefined;
  /** The archive is a ZIP that is read as it arrives, whose modes and links come only at its end. */
  lacksMode: boolean;
}

type BytesOrigin = { kind: 'bytes' | 'link'; bytes: Uint8Array };
type CopyOrigin = BytesOrigin | { kind: 'deferred'; deferred: DeferredData };
type Contents = Pick<ArchiveEntry, 'read' | 'stream'>;

const linkTo = (target: string): BytesOrigin => ({
  kind: 'link',
  bytes: Buffer.from(nameToBytes(target)),
});

const withoutRoot = (name: string): string => name.replace(/^\/+/, '') || './';

const wholeOrStream = (contents: Contents, size: number | undefined): unknown =>
  size !== undefined && size <= LARGEST_READ_WHOLE ? contents.read() : contents.stream();

const contentsIn = (reader: OpenedArchive, entry: ListedEntry): unknown =>
  wholeOrStream({ read: () => reader.read(entry), stream: () => reader.stream(entry) }, entry.size);

/** The bytes of a hard link's target have gone by, so they are read from a second reader of the archive. */
async function linkedContents(
  { name, linkTarget = '' }: ArchiveEntry,
  archive: StreamedArchive,
): Promise<unknown> {
  const reader = await archive.reopen();
  const link = reader?.get(name);
  if (reader && link && reader.get(pathKey(linkTarget))?.type !== 'symlink') return contentsIn(reader, link);
  const reason = `the hard link needs the contents of ${linkTarget}, which have gone by: open the archive with openArchive`;
  throw new ZipwrightError('UNSUPPORTED', reason, { entry: name });
}

function originFor({ type, linkTarget }: CopiedFrom['entry'], open: () => unknown): CopyOrigin {
  if (type === 'directory' || type === 'other') return { kind: 'bytes', bytes: NO_BYTES };
  if (type === 'symlink' && linkTarget !== undefined) return linkTo(linkTarget);
  return { kind: 'deferred', deferred: DeferredData.of(open) as DeferredData };
}

/** Undefined for anything but an entry of a reader or of `readArchive`. */
export function copyOf(value: unknown): { copied: CopiedFrom; name: string; origin: CopyOrigin } | undefined {
  const owner = EntryOrigin.of(value)?.owner;
  if (owner) {
    owner.checkOpen();
    const listed = value as ListedEntry;
    const { directory, reader } = owner;
    const index =
      listed.type === 'hardlink' ? directory.indexOf(pathKey(listed.linkTarget ?? '')) : undefined;
    const target = index === undefined ? undefined : directory.entry(index);
    // A second name for a symbolic link becomes a link of its own.
    const entry =
      target?.type === 'symlink' ? { ...listed, type: target.type, linkTarget: target.linkTarget } : listed;
    const copied = { entry, archive: owner, size: listed.size, lacksMode: false };
    return {
      copied,
      name: withoutRoot(entry.name),
      origin: originFor(entry, () => contentsIn(reader, listed)),
    };
  }
  const archive = streamedArchives.get(value as object);
  if (!archive) return undefined;
  const entry = value as ArchiveEntry;
  const isBareLink = entry.type === 'hardlink' && entry.size === 0;
  const open = (): unknown =>
    isBareLink ? linkedContents(entry, archive) : wholeOrStream(entry, entry.size);
  const copied = {
    entry,
    archive,
    size: isBareLink ? undefined : entry.size,
    lacksMode: archive.isZip && entry.mode === undefined,
  };
  return { copied, name: withoutRoot(entry.name), origin: originFor(entry, open) };
}

/** The entry as its archive has it. `content` is that of its origin. */
export function asCopied(plain: SourceEntry, { entry, size }: CopiedFrom): SourceEntry {
  const isStreamed = plain.content.kind === 'streamed';
  return {
    ...plain,
    // Outside tar, a link's target is its contents.
    type: entry.type === 'symlink' ? 'symlink' : plain.type,
    content: isStreamed ? { kind: 'streamed', size } : plain.content,
    size: isStreamed ? (size ?? 0) : plain.size,
    modifiedMs: entry.mtime.getTime(),
    permissions: entry.mode,
    metadata: { ...withFields(NO_METADATA, entry), extraNanoseconds: extraNanosecondsOf(entry.mtime) },
  };
}

interface StoredTarget {
  name: string;
  /** If it is a symbolic link. */
  linkTarget: string | undefined;
}

/** Keeps copied hard links pointing at their targets, under whatever names those were stored. */
export class CopiedLinks {
  readonly #targets = new Map<object, Map<string, StoredTarget>>();

  constructor(private readonly storesHardLinks: boolean) {}

  /** Makes `planned` a link, if it is a copy of one whose target is stored. Otherwise it stays a whole file. */
  relink(planned: SourceEntry & { origin: unknown }, { entry, archive }: CopiedFrom): void {
    if (entry.type === 'directory' || (entry.type === 'file' && !this.storesHardLinks)) return;
    const targets = this.#targets.get(archive) ?? new Map<string, StoredTarget>();
    this.#targets.set(archive, targets);
    const linkedKey = entry.type === 'hardlink' ? pathKey(entry.linkTarget ?? '') : undefined;
    let target = linkedKey === undefined ? undefined : targets.get(linkedKey);
    if (target?.linkTarget !== undefined) this.#makeLink(planned, target.linkTarget, false);
    else if (target && target.name !== planned.name && this.storesHardLinks)
      this.#makeLink(planned, target.name, true);
    else target = { name: planned.name, linkTarget: entry.type === 'symlink' ? entry.linkTarget : undefined };
    // If the first name was left out, this entry now holds the contents for the later ones.
    if (linkedKey !== undefined) targets.set(linkedKey, target);
    targets.set(pathKey(entry.name), target);
  }

  #makeLink(planned: SourceEntry & { origin: unknown }, target: string, isHardLink: boolean): void {
    const origin = linkTo(target);
    const { bytes } = origin;
    Object.assign(planned, {
      type: 'symlink',
      isHardLink,
      origin,
      content: { kind: 'data', bytes },
      size: bytes.length,
    });
  }
}
