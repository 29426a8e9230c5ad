// What a format has to provide in order to be read. Extracting, listing and testing (pass.ts), the public reader
// (reader.ts) and `readArchive` are written once, over these interfaces.

import type {
  Candidate,
  Chooser,
  ExtractReport,
  Limits,
  Placement,
  Rules,
  Warning,
} from '../../engine/extraction';
import type { ExtractOptions } from '../../engine/jobs/extract';
import type { Span } from '../../engine/ranges';
import type { ArchiveFormat, ListedEntry } from '../api/reading-types';
import type { PromiseCall } from '../call/promise-call';
import type { ArchiveInput } from './archive-input';
import type { Passwords } from './passwords';
import type { StreamedPart } from './streamed-entry';

/** The options that say how to read an archive, checked. */
export interface ReadSettings {
  passwords: Passwords;
  codePage: number;
  limits: Limits;
  concatenated: boolean | undefined;
}

export interface ReadFormat {
  /** Reads no more than it must: a format with a directory reads that, and a sequential one nothing. */
  open(
    input: ArchiveInput,
    settings: ReadSettings,
    call: PromiseCall,
  ): Promise<ArchiveReader> | ArchiveReader;
  /**
   * For `readArchive`: the entries as their bytes arrive. Without it, the archive is opened and its entries are
   * read in order.
   */
  scan?(
    chunks: AsyncIterable<Uint8Array>,
    settings: ScanSettings,
    call: PromiseCall,
  ): AsyncGenerator<StreamedPart[]>;
}

export interface ScanSettings extends ReadSettings {
  /** For its name. Its bytes come as `chunks`. */
  input: ArchiveInput;
  /** Receives what was tolerated. */
  warnings: Warning[];
}

/** One archive. Closing it leaves its input open. */
export interface ArchiveReader {
  readonly format: ArchiveFormat;
  /** Undefined for a sequential archive, until `list` has been called. */
  readonly directory: Directory | undefined;
  /** Gives the directory. A sequential archive is read to its end for that. */
  list(call: PromiseCall): Promise<Directory> | Directory;
  beginPass(task: PassTask, call: PromiseCall): Promise<Pass> | Pass;
  close(): void;
}

export interface PassTask extends ExtractOptions, Rules {
  /** Where to extract to. Without one, the entries that are taken are only verified. */
  directory: string | undefined;
  passwords: Passwords;
  /** Applies the rules. It counts the bytes taken so far. */
  chooser: Chooser;
}

/** One walk through an archive, from its first entry to its last. Close it, whatever happens. */
export interface Pass<Entry extends Candidate = Candidate> {
  /** Every entry of a group is given to `take` before the next group is asked for. */
  groups(): AsyncIterable<EntryGroup<Entry>>;
  /**
   * Does what is left. A format with a directory decodes only now, so that nothing is written until every entry
   * has been accepted.
   */
  finish(): Promise<ExtractReport & { bytesIn: number }>;
  close(): void;
}

/** Entries that decode together: a run of ZIP entries, of a solid block or of a tar. Few enough for one turn of the event loop. */
export interface EntryGroup<Entry extends Candidate = Candidate> {
  readonly entries: Iterable<Entry>;
  /** Without a placement, the entry is left out. */
  take(entry: Entry, placement: Placement | undefined): void;
}

/** An archive's entries by position, for reading in any order. Any number of reads may run at once. */
export interface Directory {
  readonly count: number;
  /** Of all the entries, once decoded. */
  readonly totalSize: number;
  readonly comment: string;
  readonly warnings: Warning[];
  /** A new object each time. */
  entry(index: number): ListedEntry;
  /** The last entry with exactly this name. */
  indexOf(name: string): number | undefined;
  /** The entry's contents, verified before the last chunk. A bad password fails before the first, where it can. */
  chunks(index: number, password: string | undefined, call: PromiseCall): AsyncGenerator<Buffer>;
  /** A part of the contents, if that can be had without decoding all that comes before it. */
  part?(index: number, span: Span, call: PromiseCall): AsyncGenerator<Buffer> | undefined;
  /** The contents in one piece, if that is quicker than joining chunks. It reports its own progress. */
  whole?(index: number, password: string | undefined, call: PromiseCall): Promise<Buffer> | undefined;
  /** The contents, if they were decoded before they were asked for. It never fails. */
  takeReadAhead?(index: number): Buffer | undefined | Promise<Buffer | undefined>;
  /** Resolves once no job is reading ahead. */
  stopReadAhead?(): Promise<unknown> | undefined;
}
