import type { Handle } from '../../binding';
import { checkCharset } from '../../text/charsets';
import { release } from '../handles';
import { defineJob, type JobOptions, type Operation } from '../operation';
import { RecordReader } from '../records';
import { FILE_TYPES, type FileType } from '../walk';
import { ENCRYPTIONS, type Encryption } from './methods';
import { decodeStoredText, withForwardSlashes } from './names';

const UTF8_FLAG = 1 << 11;
const BACKSLASH = 0x5c;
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

export interface Opened {
  handle: Handle<'archive'>;
  records: Buffer;
}

const openFile = defineJob<{ path: string; maxEntries: number }, Opened>('openZipFile');
const openBytes = defineJob<{ bytes: Uint8Array; maxEntries: number }, Opened>('openZipBytes');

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
  readonly #records: Buffer;
  readonly #positions: number[] = [];
  #indexes: Map<string, number> | undefined;
  #searches = 0;

  constructor(
    { handle, records }: Opened,
    readonly path: string | undefined,
    /** For names that are not marked as Unicode; 0 to guess. */
    public codePage: number,
  ) {
    this.handle = handle;
    this.#records = records;
    const reader = new RecordReader(records);
    this.size = reader.count();
    this.storedComment = reader.asciiOrBytes();
    this.tolerated = Array.from({ length: reader.count() }, () => reader.text());
    this.encryptions = [...reader.bytes()].map((number) => ENCRYPTIONS[number] ?? 'none');
    while (!reader.atEnd) {
      const length = reader.count();
      this.#positions.push(reader.position);
      reader.position += length;
    }
  }

  get count(): number {
    return this.#positions.length;
  }

  get comment(): string {
    return decodeStoredText(this.storedComment, false, this.codePage);
  }

  /** Of all the entries, once decompressed. */
  totalSize(): number {
    return this.#positions.reduce((sum, _, index) => sum + this.entry(index).size, 0);
  }

  entry(index: number): ArchiveEntry {
    const records = new RecordReader(this.#records, this.#positions[index]);
    const flags = records.count();
    const storedName = records.asciiOrBytes();
    const name = withForwardSlashes(this.#decode(storedName, records.text(), flags));
    const comment = this.#decode(records.asciiOrBytes(), records.text(), flags);
    const markedType = FILE_TYPES[records.count()] as ArchiveEntry['type'];
    const endsInSlash = name.endsWith('/');
    return {
      name: markedType === 'directory' && !endsInSlash ? `${name}/` : name,
      storedName,
      comment,
      type: endsInSlash ? 'directory' : markedType,
      flags,
      method: records.count(),
      encryption: ENCRYPTIONS[records.count()] ?? 'none',
      crc: records.count(),
      compressedSize: records.count(),
      size: records.count(),
      modifiedMs: records.time(),
      permissions: records.count() || undefined,
      dosAttributes: records.count(),
      isText: records.count() !== 0,
    };
  }

  /** The last entry with exactly this name. */
  indexOf(name: string): number | undefined {
    // Indexing costs as much as dozens of searches, and many programs want only an entry or two.
    if (++this.#searches <= SEARCHES_BEFORE_INDEXING) {
      const found = this.#positions.findLastIndex(
        (position, index) => this.#mayBeNamed(position, name) && this.entry(index).name === name,
      );
      return found < 0 ? undefined : found;
    }
    this.#indexes ??= new Map(this.#positions.map((_, index) => [this.entry(index).name, index]));
    return this.#indexes.get(name);
  }

  /** Jobs that are reading it finish first. */
  close(): void {
    release(this.handle);
  }

  // Rules a name out without decoding: ASCII at the start of a stored name means the same in every code page.
  #mayBeNamed(position: number, name: string): boolean {
    const records = new RecordReader(this.#records, position);
    records.count();
    const length = records.count();
    const start = records.position;
    records.position += length;
    const hasUnicodeName = records.count() > 0;
    for (let i = 0; i < length && !hasUnicodeName; i++) {
      const byte = this.#records[start + i] as number;
      if (byte >= 0x80) break;
      if (byte !== name.charCodeAt(i) && byte !== BACKSLASH) return false;
    }
    return true;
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
    ? new Archive(yield* openFile({ path: source, maxEntries }, job), source, codePage)
    : new Archive(yield* openBytes({ bytes: source, maxEntries }, job), undefined, codePage);
}
