import type { Handle } from '../../binding';
import { checkCharset } from '../../text/charsets';
import { release } from '../handles';
import { type Encryption, type OpenedArchive, openZipBytes, openZipFile } from '../jobs/zip-read';
import type { JobOptions, Operation } from '../operation';
import type { FileType } from '../walk';
import { decodeStoredText, withForwardSlashes } from './names';

const UTF8_FLAG = 1 << 11;
const SEARCHES_BEFORE_INDEXING = 16;

/** A record of the central directory. */
export interface ArchiveEntry {
  /** A directory's ends in a slash. */
  name: string;
  storedName: string | Buffer;
  comment: string;
  type: Exclude<FileType, 'other'>;
  flags: number;
  method: number;
  encryption: Encryption;
  crc: number;
  compressedSize: number;
  size: number;
  modifiedMs: number;
  /** Undefined when the archive was made on a system that has none. */
  permissions: number | undefined;
  dosAttributes: number;
  isText: boolean;
}

/** An open archive. Its entries stay packed, and are unpacked when asked for. */
export class Archive {
  readonly handle: Handle<'archive'>;
  /** Of the file, in bytes. */
  readonly size: number;
  readonly storedComment: string | Buffer;
  /** What was wrong with it but did not stop it being read. */
  readonly tolerated: string[];
  /** The kinds that its entries use, in the order they first appear. */
  readonly encryptions: Encryption[];
  readonly #records: OpenedArchive['records'];
  #indexes: Map<string, number> | undefined;
  #searches = 0;

  constructor(
    opened: OpenedArchive,
    readonly path: string | undefined,
    /** For names that are not marked as Unicode; 0 to guess. */
    public codePage: number,
  ) {
    this.handle = opened.handle;
    this.size = opened.size;
    this.storedComment = opened.storedComment;
    this.tolerated = opened.tolerated;
    this.encryptions = opened.encryptions;
    this.#records = opened.records;
  }

  get count(): number {
    return this.#records.length;
  }

  get comment(): string {
    return decodeStoredText(this.storedComment, false, this.codePage);
  }

  /** Of all the entries, once decompressed. */
  totalSize(): number {
    let total = 0;
    for (const { size } of this.#records) total += size;
    return total;
  }

  entry(index: number): ArchiveEntry {
    const record = this.#records.at(index);
    const { flags, storedName } = record;
    const name = withForwardSlashes(this.#decode(storedName, record.unicodeName, flags));
    const endsInSlash = name.endsWith('/');
    return {
      name: record.type === 'directory' && !endsInSlash ? `${name}/` : name,
      storedName,
      comment: this.#decode(record.storedComment, record.unicodeComment, flags),
      type: endsInSlash ? 'directory' : (record.type as ArchiveEntry['type']),
      flags,
      method: record.method,
      encryption: record.encryption,
      crc: record.crc,
      compressedSize: record.compressedSize,
      size: record.size,
      modifiedMs: record.modifiedMs,
      permissions: record.permissions || undefined,
      dosAttributes: record.dosAttributes,
      isText: record.isText,
    };
  }

  /** The last entry with exactly this name. */
  indexOf(name: string): number | undefined {
    // Indexing costs as much as dozens of searches, and many programs want only an entry or two.
    if (++this.#searches <= SEARCHES_BEFORE_INDEXING) {
      // These characters are stored alike in every code page, which rules most entries out undecoded.
      const plainPart = name.match(/[\w .-]+/g)?.at(-1) ?? '';
      return this.#records.findLastHolding(plainPart, (index) => this.entry(index).name === name);
    }
    this.#indexes ??= new Map(
      Array.from({ length: this.count }, (_, index) => [this.entry(index).name, index]),
    );
    return this.#indexes.get(name);
  }

  /** Jobs that are reading it finish first. */
  close(): void {
    release(this.handle);
  }

  #decode(stored: string | Buffer, unicode: string, flags: number): string {
    return unicode || decodeStoredText(stored, (flags & UTF8_FLAG) !== 0, this.codePage);
  }
}

export interface OpenOptions extends JobOptions {
  codePage?: number | undefined;
  maxEntries?: number | undefined;
}

/** From a path, or from a copy of the bytes. */
export function* openArchive(source: string | Uint8Array, options: OpenOptions = {}): Operation<Archive> {
  const { codePage = 0, maxEntries = Number.POSITIVE_INFINITY, cleanup = false } = options;
  if (codePage !== 0) checkCharset(codePage);
  const job = { quiet: true, cleanup };
  return typeof source === 'string'
    ? new Archive(yield* openZipFile({ path: source, maxEntries }, job), source, codePage)
    : new Archive(yield* openZipBytes({ bytes: source, maxEntries }, job), undefined, codePage);
}
