import { isUtf8 } from 'node:buffer';
import path from 'node:path';
import { type ErrorCode, ZipwrightError } from '../error';
import { decodeTextLeniently } from '../text/charsets';
import type { FilePath } from './files';
import { type FileType, type WalkedItem, walk as walkJob } from './jobs/files';
import type { Operation } from './operation';

export type { FileType };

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

function toItem(walked: WalkedItem, root: string): WalkItem {
  const { name: stored, linkTarget, failure } = walked;
  const rawName = typeof stored === 'string' || isUtf8(stored) ? undefined : Buffer.from(stored);
  const name = rawName ? decodeTextLeniently(rawName, 437) : stored.toString();
  const folder = name === '' || root.endsWith(path.sep) ? root : root + path.sep;
  const item: WalkItem = {
    name,
    rawName,
    path: rawName ? Buffer.concat([Buffer.from(folder), rawName]) : folder + name,
    type: walked.type,
    size: walked.size,
    modifiedMs: walked.modifiedMs,
    permissions: walked.permissions,
    dosAttributes: walked.dosAttributes,
    linkTarget: linkTarget.length > 0 ? Buffer.from(linkTarget) : undefined,
    failure: undefined,
  };
  if (failure)
    item.failure = new ZipwrightError(failure.code as ErrorCode, failure.message, {
      path: item.path.toString(),
    });
  return item;
}

function* toItems(walked: Iterable<WalkedItem>, root: string): Iterable<WalkItem> {
  for (const item of walked) yield toItem(item, root);
}

/** For each root: itself, then everything below it, each directory before its contents and names in byte order. */
export function* walkEach(roots: string[], options: WalkOptions): Operation<Iterable<WalkItem>[]> {
  const walks = yield* walkJob(
    { ...options, roots, prunedNames: [...(options.prunedNames ?? [])] },
    { quiet: true },
  );
  return roots.map((root, index) => toItems(walks[index] ?? [], root));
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
