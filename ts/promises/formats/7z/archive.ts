// An open 7z archive: its header, and the means to decode its blocks.

import { basename } from 'node:path';
import type { Handle } from '../../../binding';
import { withForwardSlashes } from '../../../engine/entry-names';
import type { Candidate, Limits, Warning } from '../../../engine/extraction';
import { release } from '../../../engine/handles';
import * as jobs from '../../../engine/jobs/sevenzip-read';
import { QUIET } from '../../../engine/operation';
import type { Ranges } from '../../../engine/ranges';
import { nameFromBytes, nameToBytes } from '../../../engine/raw-names';
import type { PromiseCall } from '../../call/promise-call';

export interface SevenZipEntry
  extends Candidate,
    Pick<jobs.SevenZipRecord, 'place' | 'block' | 'offset' | 'dosAttributes'> {
  type: 'file' | 'directory' | 'symlink';
  size: number;
  hasPosixName: boolean;
}

/** The bytes are either at hand, or remote. */
export type SevenZipBytes = { size: number } & (
  | { file: Handle<'positional'>; remote?: undefined }
  | { file?: undefined; remote: Ranges }
);

/** What jobs need in order to decode. It keeps the keys of each password, which are slow to derive. */
export class BlockAccess {
  readonly #keys = new Map<string, Handle<'sevenZipKeys'>>();

  constructor(
    readonly bytes: SevenZipBytes,
    private readonly limits: Limits,
  ) {}

  async keysFor(password: string, call: PromiseCall): Promise<Handle<'sevenZipKeys'>> {
    const keys =
      this.#keys.get(password) ??
      (await call.run(jobs.makeSevenZipKeys({ password: Buffer.from(password, 'utf16le') }, QUIET)));
    this.#keys.set(password, keys);
    return keys;
  }

  async with(password: string | undefined, call: PromiseCall): Promise<jobs.SevenZipAccess> {
    const { file, size } = this.bytes;
    const { maxDictionarySize, maxTotalSize } = this.limits;
    const keys = password ? await this.keysFor(password, call) : undefined;
    return { file, size, keys, maxDictionarySize, maxTotalSize };
  }

  close(): void {
    for (const keys of this.#keys.values()) release(keys);
    this.#keys.clear();
  }
}

const HOLDS_BACKSLASHES = process.platform !== 'win32';
const HOLDS_ANY_BYTES = process.platform === 'linux';
// On Unix, 7-Zip stores each byte B of a name that is not UTF-8 as the private character U+EF00 + B.
const RAW_BYTE = /[\uef80-\uefff]/g;
const asRawByte = (character: string): string =>
  String.fromCharCode(character.charCodeAt(0) - 0xef00 + 0xdc00);

function decodedName(stored: string, isFromUnix: boolean): string {
  if (!isFromUnix || !HOLDS_BACKSLASHES) return withForwardSlashes(stored);
  return HOLDS_ANY_BYTES ? nameFromBytes(nameToBytes(stored.replace(RAW_BYTE, asRawByte))) : stored;
}

/** What 7-Zip compressed from its standard input has no name, and takes that of the archive. */
function nameForNameless(archiveName: string | undefined): string {
  const name = basename(archiveName ?? '');
  return /^(.*[^.].*)\.7z(\.001)?$/i.exec(name)?.[1] ?? (name ? `${name}.out` : 'data');
}

export class SevenZipArchive {
  readonly handle: Handle<'sevenZip'>;
  readonly count: number;
  readonly totalSize: number;
  readonly warnings: Warning[] = [];
  readonly #names: string[];
  readonly #openedMs = Date.now();

  /** Failures name `path`. `name` is that of the file or object, where there is one. */
  constructor(
    private readonly opened: jobs.OpenedSevenZip,
    readonly access: BlockAccess,
    readonly path: string | undefined,
    private readonly name: string | undefined,
  ) {
    this.handle = opened.archive;
    this.count = opened.records.length;
    this.totalSize = opened.totalSize;
    this.#names = opened.names.toString('utf16le').split('\0');
    if (opened.deletions > 0) {
      const reason = `${opened.deletions} entries only record that a file was deleted, and are left out`;
      this.warnings.push({ name: path ?? '', reason });
    }
  }

  entry(index: number): SevenZipEntry {
    const record = this.opened.records.at(index);
    const hasPosixName = record.permissions !== undefined;
    const name = decodedName(this.#names[record.place] ?? '', hasPosixName);
    const isDirectory = record.type === 'directory';
    return {
      ...record,
      name: isDirectory ? `${name.replace(/\/$/, '') || '.'}/` : name || nameForNameless(this.name),
      type: record.type as SevenZipEntry['type'],
      modifiedMs: record.modifiedMs ?? this.#openedMs,
      permissions: record.permissions,
      hasPosixName,
    };
  }

  block(index: number): jobs.SevenZipBlock {
    return this.opened.blocks.at(index);
  }

  /** Undefined for an entry without contents. */
  blockOf({ block }: SevenZipEntry): jobs.SevenZipBlock | undefined {
    return block === undefined ? undefined : this.block(block);
  }
}
