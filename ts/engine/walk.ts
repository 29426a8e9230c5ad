import { isUtf8 } from 'node:buffer';
import path from 'node:path';
import { type ErrorCode, ZipwrightError } from '../error';
import { decodeTextLeniently } from '../text/charsets';
import type { FilePath } from './files';
import { defineJob, type Operation } from './operation';
import { RecordReader } from './records';

/** In the order of native/os/file.h. */
export const FILE_TYPES = ['file', 'directory', 'symlink', 'other'] as const;
export type FileType = (typeof FILE_TYPES)[number];

/** The MS-DOS attribute bits. Files have them only on Windows. */
export const ATTRIBUTE = { hidden: 0x02, system: 0x04, archive: 0x20 } as const;

export interface WalkOptions {
  /** How many levels to list; 0 gives the root alone. */
  depth: number;
  followLinks: boolean;
  /** Whether to follow the root if it is a link. */
  followRoot: boolean;
  /** Names of directories to leave out, in lower case. */
  prunedNames?: Iterable<string>;
  /** A file to leave out, under whatever name it is met. */
  leftOut?: string | undefined;
}

export interface WalkItem {
  /** Below the root, with forward slashes; empty for the root. */
  name: string;
  /** The name's bytes when they are not UTF-8. `name` then reads them as CP437, as a ZIP reader would. */
  rawName: Buffer | undefined;
  path: FilePath;
  type: FileType;
  size: number;
  modifiedMs: number;
  permissions: number;
  dosAttributes: number;
  /** Set for a link, followed or not. */
  linkTarget: Buffer | undefined;
  /** Why it could not be examined or listed. */
  failure: ZipwrightError | undefined;
}

type Params = Omit<WalkOptions, 'prunedNames'> & { roots: Buffer[]; prunedNames: Buffer[] };
const walkJob = defineJob<Params, Buffer>('walk');

function readItem(records: RecordReader, root: string): WalkItem {
  const stored = records.asciiOrBytes();
  const rawName = typeof stored === 'string' || isUtf8(stored) ? undefined : Buffer.from(stored);
  const name = rawName ? decodeTextLeniently(rawName, 437) : stored.toString();
  const folder = name === '' || root.endsWith(path.sep) ? root : root + path.sep;
  const item: WalkItem = {
    name,
    rawName,
    path: rawName ? Buffer.concat([Buffer.from(folder), rawName]) : folder + name,
    type: FILE_TYPES[records.count()] ?? 'other',
    size: records.count(),
    modifiedMs: records.time(),
    permissions: records.count(),
    dosAttributes: records.count(),
    linkTarget: undefined,
    failure: undefined,
  };
  const linkTarget = records.asciiOrBytes();
  if (linkTarget.length > 0) item.linkTarget = Buffer.from(linkTarget);
  const code = records.text() as ErrorCode | '';
  if (code) item.failure = new ZipwrightError(code, records.text(), { path: item.path.toString() });
  return item;
}

function* readItems(bytes: Buffer, root: string): Iterable<WalkItem> {
  for (const records = new RecordReader(bytes); !records.atEnd; ) yield readItem(records, root);
}

/** For each root: itself, then everything below it, each directory before its contents and names in byte order. */
export function* walkEach(roots: string[], options: WalkOptions): Operation<Iterable<WalkItem>[]> {
  const asBytes = (texts: Iterable<string>): Buffer[] => Array.from(texts, (text) => Buffer.from(text));
  const params = {
    ...options,
    roots: asBytes(roots),
    prunedNames: asBytes(options.prunedNames ?? []),
    leftOut: options.leftOut ?? '',
  };
  const walks = new RecordReader(yield* walkJob(params, { quiet: true }));
  return roots.map((root) => readItems(walks.bytes(), root));
}

export function* walk(root: string, options: WalkOptions): Operation<Iterable<WalkItem>> {
  return (yield* walkEach([root], options))[0] ?? [];
}

/** Why an item cannot go into an archive and is no loss, if so. Any other failure is thrown. */
export function whyNotArchivable({ type, failure, linkTarget }: WalkItem): string | undefined {
  if (!failure) return type === 'other' ? 'it is a pipe, socket or device' : undefined;
  if (failure.code === 'ELOOP') return 'the link forms a loop';
  if (failure.code !== 'ENOENT' && failure.code !== 'ENOTDIR') throw failure;
  return linkTarget ? "the link's target does not exist" : 'it vanished while its directory was being read';
}
