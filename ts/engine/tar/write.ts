// Writing a tar archive, over as many jobs as its entries take to arrive.

import { tmpdir } from 'node:os';
import { codecsWith } from '../../base/codecs';
import type { Handle } from '../../binding';
import { plainlyRelative } from '../entry-names';
import { release, unfinished } from '../handles';
import * as jobs from '../jobs/tar-write';
import type { Operation } from '../operation';
import { nameToBytes } from '../raw-names';
import type { SourceEntry } from '../source-entry';
import {
  type ArchiveWriter,
  type ByteRange,
  type Goal,
  ReportKeeper,
  type WriteInput,
  type WriteStep,
} from '../writing';
import type { Content } from '../zip/content';
import type { Password } from '../zip/methods';

export const TAR_FORMATS = ['none', ...codecsWith('tarSwitch')] as const;

// Roughly how many bytes one step of a stream reads. The scheduler uses it to tell short jobs from long ones.
const STREAM_STEP_BYTES = 1024 * 1024;

export interface TarWriteOptions {
  /** Undefined for a stream. */
  path?: string | undefined;
  overwrite?: boolean | undefined;
  format: (typeof TAR_FORMATS)[number];
  level: number | undefined;
  zstdLevel?: number | undefined;
  keepGoing: boolean;
  range?: ByteRange | undefined;
  /** Only the length of the stream is wanted. */
  onlyCounts?: boolean;
  /** False stores each name of a file in full. */
  hardLinks?: boolean | undefined;
}

export interface TarItem extends Omit<SourceEntry, 'content'> {
  content: Content;
  /** For an entry of a ZIP. */
  password?: Password | undefined;
}

function toEntry({
  name,
  type,
  content,
  password,
  size,
  modifiedMs,
  permissions,
  metadata,
  isHardLink,
}: TarItem): jobs.TarEntryToWrite {
  return {
    name: nameToBytes(plainlyRelative(name)),
    type,
    content,
    password,
    size: content.kind === 'streamed' ? content.size : size,
    modifiedMs,
    permissions,
    mayVanish: content.kind === 'file' && content.wasFound === true,
    metadata,
    isHardLink,
  };
}

export class TarWriter extends ReportKeeper implements ArchiveWriter<TarItem> {
  readonly #setup: jobs.TarSetup;
  readonly #stepBytes: number | undefined;
  #session: Handle<'tarWriter'> | undefined;

  constructor({
    path,
    overwrite,
    format,
    level,
    zstdLevel,
    keepGoing,
    hardLinks,
    range,
    onlyCounts,
  }: TarWriteOptions) {
    super();
    const coding = { format: format === 'none' ? ('stored' as const) : format, level, zstdLevel };
    this.#setup = {
      ...coding,
      path,
      output: { overwrite },
      keepGoing,
      hardLinks,
      range,
      onlyCounts,
      spoolFolder: tmpdir(),
    };
    // No such estimate holds for bzip2, xz and zstd, which compress long blocks, or for a step that writes a file.
    this.#stepBytes =
      path === undefined && (format === 'none' || format === 'gzip') ? STREAM_STEP_BYTES : undefined;
  }

  *begin(): Operation<void> {
    this.#session = unfinished(yield* jobs.beginTar({ setup: this.#setup }, { quiet: true }));
  }

  *step(goal: Goal, { items = [], ...stream }: WriteInput<TarItem>): Operation<WriteStep> {
    const input = { ...stream, entries: items.map(toEntry), goal };
    const { report, ...step } = yield* this.#session
      ? jobs.continueTar({ session: this.#session, input }, { bytes: this.#stepBytes })
      : jobs.writeTar({ setup: this.#setup, input });
    return { ...step, report: this.reportSoFar(report) };
  }

  close(): void {
    if (this.#session) release(this.#session);
  }
}
