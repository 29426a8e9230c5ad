import { isUtf8 } from 'node:buffer';
import path from 'node:path';
import type { Handle } from '../binding';
import { type ErrorCode, ZipwrightError } from '../error';
import type { FilePath } from './files';
import { release } from './handles';
import {
  beginWalk,
  continueWalk,
  type FileType,
  type MetadataRequest,
  type UnixMetadata,
  type WalkedItem,
  type WalkRoot,
} from './jobs/files';
import type { Operation } from './operation';
import { nameFromBytes } from './raw-names';

export type { FileType };

/** The MS-DOS attribute bits. Files have them only on Windows. */
export const ATTRIBUTE = { hidden: 0x02, system: 0x04, archive: 0x20 } as const;

// Batches start small, so that work on the first items begins soon.
const FIRST_BATCH = 32;
const LARGEST_BATCH = 1024;

export interface WalkOptions {
  /** How many levels to list; 0 gives the roots alone. */
  depth: number;
  followLinks: boolean;
  /** A file to leave out, under whatever name it is met below a root. */
  leftOut?: string | undefined;
  /** Given this, each item has `metadata`. */
  metadata?: MetadataRequest | undefined;
  /** Called before each folder is opened; false leaves the folder out. It slows the walk by a job for each folder. */
  enters?: ((folder: WalkItem) => boolean) | undefined;
}

export interface WalkItem {
  /** The index, in the walk's list of roots, of the root that it was found under. */
  root: number;
  /** Below the root, with forward slashes; empty for the root. */
  name: string;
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
  metadata: UnixMetadata | undefined;
}

function toItem(walked: WalkedItem, rootPath: string): WalkItem {
  const {
    root,
    name: stored,
    type,
    size,
    modifiedMs,
    permissions,
    dosAttributes,
    linkTarget,
    failure,
  } = walked;
  const folder = stored === '' || rootPath.endsWith(path.sep) ? rootPath : rootPath + path.sep;
  const file = typeof stored === 'string' ? folder + stored : Buffer.concat([Buffer.from(folder), stored]);
  const name = nameFromBytes(stored);
  return {
    root,
    name,
    path: typeof file === 'string' || !isUtf8(file) ? file : folder + name,
    type,
    size,
    modifiedMs,
    permissions,
    dosAttributes,
    linkTarget: linkTarget.length > 0 ? Buffer.from(linkTarget) : undefined,
    failure:
      failure && new ZipwrightError(failure.code as ErrorCode, failure.message, { path: file.toString() }),
    metadata: walked.metadata,
  };
}

/**
 * Lists files on disk, a batch at a time: each root, then everything below it, with each directory before its
 * contents and names in byte order. Call `close` when done, even after a failure.
 */
export class Walk {
  #walker: Handle<'walker'> | undefined;
  #most = FIRST_BATCH;
  #skipsFolder = false;
  #isOver = false;

  constructor(
    private readonly roots: WalkRoot[],
    private readonly options: WalkOptions,
  ) {}

  get isOver(): boolean {
    return this.#isOver;
  }

  /** Hands the next batch of items to `visit`. */
  *advance(visit: (item: WalkItem) => void): Operation<void> {
    const { roots, options } = this;
    const most = this.#most;
    const { items, walker } = yield* this.#walker
      ? continueWalk({ walker: this.#walker, skipsFolder: this.#skipsFolder, most }, { quiet: true })
      : beginWalk(
          { request: { ...options, roots, announcesFolders: options.enters !== undefined }, most },
          { quiet: true },
        );
    this.close();
    this.#walker = walker;
    this.#isOver = !walker;
    this.#most = Math.min(2 * most, LARGEST_BATCH);
    this.#skipsFolder = false;
    for (const walked of items) {
      const item = toItem(walked, roots[walked.root]?.path ?? '');
      if (walked.isUnlisted) this.#skipsFolder = !options.enters?.(item);
      else visit(item);
    }
  }

  close(): void {
    if (this.#walker) release(this.#walker);
  }
}

/** A whole walk of one root. */
export function* walk(
  root: WalkRoot,
  options: WalkOptions,
  visit: (item: WalkItem) => void,
): Operation<void> {
  const walking = new Walk([root], options);
  try {
    while (!walking.isOver) yield* walking.advance(visit);
  } finally {
    walking.close();
  }
}

/**
 * The reason to skip an item that has no contents to store: a device, a broken link, a file that has gone.
 * Undefined if it can be stored. Any other failure is thrown, and so is every failure of a root.
 */
export function whyNotArchivable({ name, type, failure, linkTarget }: WalkItem): string | undefined {
  if (!failure) return type === 'other' ? 'it is a pipe, socket or device' : undefined;
  if (name === '' || !['ELOOP', 'ENOENT', 'ENOTDIR'].includes(failure.code)) throw failure;
  if (failure.code === 'ELOOP') return 'the link forms a loop';
  return linkTarget ? "the link's target does not exist" : 'it vanished while its directory was being read';
}
