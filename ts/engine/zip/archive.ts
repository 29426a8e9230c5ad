import { START_SIZE } from '../../base/formats';
import type { Handle } from '../../binding';
import { checkCharset } from '../../text/charsets';
import type { Warning } from '../extraction';
import { release } from '../handles';
import { refuseEnclosedZip } from '../input/other-formats';
import { readArchiveBytes } from '../jobs/zip-arriving';
import {
  type DirectoryRecord,
  type Encryption,
  type OpenedArchive,
  openZipBytes,
  openZipFile,
} from '../jobs/zip-read';
import { NO_METADATA, type UnixMetadata } from '../metadata/fields';
import type { JobOptions, Operation } from '../operation';
import type { Ranges } from '../ranges';
import type { FileType } from '../walk';
import { NameIndex } from './name-index';
import { decodeStoredText } from './names';
import { decodeName, UTF8_FLAG } from './stored-name';

const END_RECORD_SIZE = 22;

/** A record of the central directory. */
export interface ZipRecord {
  /** A directory's name ends in a slash. */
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
  /** Undefined when the archive was made on a system without Unix permissions. */
  permissions: number | undefined;
  dosAttributes: number;
  isText: boolean;
  hasPosixName: boolean;
  /** The owner's numbers, if the directory has them. */
  metadata: UnixMetadata | undefined;
  /** What was guessed about the name. */
  nameWarning: string | undefined;
}

export function describeRecord(record: DirectoryRecord, codePage: number): ZipRecord {
  const { flags, storedName } = record;
  const { name, nameWarning } = decodeName(record, codePage);
  const endsInSlash = name.endsWith('/');
  return {
    name: record.type === 'directory' && !endsInSlash ? `${name}/` : name,
    storedName,
    comment:
      record.unicodeComment || decodeStoredText(record.storedComment, (flags & UTF8_FLAG) !== 0, codePage),
    type: endsInSlash ? 'directory' : (record.type as ZipRecord['type']),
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
    hasPosixName: record.hasPosixName,
    metadata: record.owner && { ...NO_METADATA, uid: record.owner.uid, gid: record.owner.gid },
    nameWarning,
  };
}

/** An open archive. Its entries stay packed, and are unpacked when asked for. */
export class Archive {
  readonly handle: Handle<'archive'>;
  /** The archive's length in bytes. */
  readonly size: number;
  /** The size of all the entries, once decompressed. */
  readonly totalSize: number;
  readonly storedComment: string | Buffer;
  /** What was wrong with it but did not stop it being read. */
  readonly tolerated: string[];
  /** The kinds of encryption that its entries use, in the order they first appear. */
  readonly encryptions: Encryption[];
  /** True when no name's encoding or separator had to be guessed. */
  readonly hasPlainNames: boolean;
  readonly #records: OpenedArchive['records'];
  readonly #names: NameIndex;
  #isClosed = false;
  #keepers = 0;

  constructor(
    opened: OpenedArchive,
    readonly path: string | undefined,
    /** For names that are not marked as Unicode; 0 to guess. */
    public codePage: number,
    /** Where its bytes are, when jobs cannot read them: see windows.ts. */
    readonly remote?: Ranges,
  ) {
    this.handle = opened.handle;
    this.size = opened.size;
    this.totalSize = opened.totalSize;
    this.storedComment = opened.storedComment;
    this.tolerated = opened.tolerated;
    this.encryptions = opened.encryptions;
    this.hasPlainNames = opened.hasPlainNames;
    this.#records = opened.records;
    this.#names = new NameIndex(this.count, opened.nameHashes, (index) => this.entry(index).name);
  }

  get count(): number {
    return this.#records.length;
  }

  /** A self-extractor has some, but so has another archive that holds this one uncompressed. */
  get mayHaveBytesInFront(): boolean {
    return this.count === 0 ? this.size > END_RECORD_SIZE : this.extent(0).offset > 0;
  }

  get comment(): string {
    return decodeStoredText(this.storedComment, false, this.codePage);
  }

  /** `tolerated`, under the archive's name. */
  get warnings(): Warning[] {
    return this.tolerated.map((reason) => ({ name: this.path ?? '', reason }));
  }

  entry(index: number): ZipRecord {
    return describeRecord(this.#records.at(index), this.codePage);
  }

  /** The entry with its name not decoded, and where it lies in the archive. */
  extent(index: number): DirectoryRecord {
    return this.#records.at(index);
  }

  /** The last entry with exactly this name. */
  indexOf(name: string): number | undefined {
    return this.#names.find(name, this.codePage);
  }

  /** Puts off `close` until the returned function is called, once. */
  keepOpen(): () => void {
    this.#keepers++;
    return () => {
      this.#keepers--;
      if (this.#isClosed) this.close();
    };
  }

  /** The file closes once the jobs that are reading it have finished. */
  close(): void {
    this.#isClosed = true;
    if (this.#keepers === 0) release(this.handle);
  }
}

export interface OpenOptions extends JobOptions {
  codePage?: number | undefined;
  maxEntries?: number | undefined;
  maxDictionarySize?: number | undefined;
}

type OpenSettings = { codePage: number; maxEntries: number; maxDictionarySize: number | undefined };

export function openSettings(options: OpenOptions): OpenSettings {
  const { codePage = 0, maxEntries = Number.POSITIVE_INFINITY, maxDictionarySize } = options;
  if (codePage !== 0) checkCharset(codePage);
  return { codePage, maxEntries, maxDictionarySize };
}

/** From a path, or from a copy of the bytes. */
export function* openArchive(source: string | Uint8Array, options: OpenOptions = {}): Operation<Archive> {
  const { codePage, ...limits } = openSettings(options);
  const job = { quiet: true, cleanup: options.cleanup ?? false };
  const archive =
    typeof source === 'string'
      ? new Archive(yield* openZipFile({ path: source, ...limits }, job), source, codePage)
      : new Archive(
          yield* openZipBytes({ bytes: source, ...limits }, { ...job, bytes: source.length, inMemory: true }),
          undefined,
          codePage,
        );
  if (!archive.mayHaveBytesInFront) return archive;
  try {
    const start = { archive, offset: 0, length: Math.min(archive.size, START_SIZE) };
    refuseEnclosedZip(yield* readArchiveBytes(start, job), archive.path);
    return archive;
  } catch (error) {
    archive.close();
    throw error;
  }
}
