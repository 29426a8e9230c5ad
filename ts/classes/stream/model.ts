// A stream has a source and a sink. Without a file or bytes, its source is `input`, the pipe that another
// stream or the program's own writes fill. Without a file or a stream, its sink is `output`, the pipe
// that the program reads. The two are one pipe until a method such as CompressStream gets between them.

import { advanceRuns } from '../../engine/run';
import { ZipwrightError } from '../../error';
import type { BytesToText } from '../../text/coder';
import { type Handler, LongCallModel } from '../runtime/long-call-model';
import { FileSink } from './file-sink';
import { type BrokenStream, Pipe } from './pipe';
import { BytesSource, FileSource, type Source } from './source';
import { Unread } from './unread';

export const DEFAULT_CHUNK_SIZE = 65_536;
export const DEFAULT_TIMEOUT_MS = 30_000;
const LARGEST_CHUNK_SIZE = 64 * 1024 * 1024;

/** The source, and how far it has been read. */
class Reading {
  readonly input = new Pipe();
  output = this.input;
  unread = new Unread();
  received = 0;
  /** Whether a method has written to `output`. */
  filled = false;
  /** Whether the last read failed as the next one would. EndOfStream is then true, so that a loop ends. */
  isStuck = false;

  constructor(public source: Source | undefined) {}

  /** Whether a method such as CompressStream has taken over the source. */
  get converted(): boolean {
    return this.output !== this.input;
  }

  /** Writers to its pipes fail with `EPIPE`. */
  abandon(): void {
    this.source?.close();
    for (const pipe of [this.input, this.output])
      pipe.abandon(new ZipwrightError('EPIPE', 'the stream was reset'));
  }
}

/** The sink file, and how far the sink has been written. */
class Writing {
  sent = 0;
  closed = false;
  failure: BrokenStream | undefined;
  /** Whether the program has written anything, after which a BOM would be a stray character. */
  begun = false;
  /** Decodes for `OnTextData`. */
  text: BytesToText | undefined;

  constructor(readonly file: FileSink | undefined) {}
}

const sideOf = (member: string): string | undefined => /^(Read|Write)/.exec(member)?.[0];

export class StreamModel extends LongCallModel {
  ReadFailReason = 0;
  ReadTimeoutMs = DEFAULT_TIMEOUT_MS;
  SinkFileAppend = false;
  StringBom = false;
  WriteFailReason = 0;
  WriteTimeoutMs = DEFAULT_TIMEOUT_MS;
  OnBinaryData: Handler<[data: Buffer]> | undefined;
  OnTextData: Handler<[text: string]> | undefined;

  reading = new Reading(undefined);
  writing = new Writing(undefined);
  upstream: StreamModel | undefined;
  downstream: StreamModel | undefined;
  /** What the method that is working on the stream does, if one is. */
  work: 'fills' | 'converts' | undefined;

  #file = { path: '', part: 0, partSize: 0 };
  /** While `SourceFile` is set: the other source, which is read once `SourceFile` is emptied. */
  #behindFile: Reading | undefined;
  #charset = 'utf-8';
  #chunkSize = DEFAULT_CHUNK_SIZE;
  #length: number | undefined;

  get SourceFile(): string {
    return this.#file.path;
  }

  set SourceFile(path: string) {
    this.#setSourceFile({ path });
  }

  get SourceFilePart(): number {
    return this.#file.part;
  }

  set SourceFilePart(part: number) {
    this.#setSourceFile({ part });
  }

  get SourceFilePartSize(): number {
    return this.#file.partSize;
  }

  set SourceFilePartSize(partSize: number) {
    this.#setSourceFile({ partSize });
  }

  get SinkFile(): string {
    return this.writing.file?.path ?? '';
  }

  set SinkFile(path: string) {
    this.#requireIdle();
    this.restartWriting(path);
  }

  get StringCharset(): string {
    return this.#charset;
  }

  set StringCharset(charset: string) {
    if (charset !== this.#charset) this.reading.isStuck = false;
    this.#charset = charset;
  }

  get DefaultChunkSize(): number {
    return this.#chunkSize;
  }

  set DefaultChunkSize(size: number) {
    this.#chunkSize = size > 0 ? Math.min(size, LARGEST_CHUNK_SIZE) : DEFAULT_CHUNK_SIZE;
  }

  get Length(): number {
    return this.#length ?? this.reading.source?.size ?? -1;
  }

  set Length(length: number) {
    this.#length = length < 0 ? undefined : length;
  }

  get Length32(): number {
    const length = this.Length;
    return length < 2 ** 31 ? length : -1;
  }

  set Length32(length: number) {
    this.Length = length;
  }

  get hasSource(): boolean {
    return this.reading.source !== undefined || this.upstream !== undefined;
  }

  get hasSink(): boolean {
    return this.writing.file !== undefined || this.downstream !== undefined;
  }

  get hasDataHandler(): boolean {
    return this.OnBinaryData !== undefined || this.OnTextData !== undefined;
  }

  /** Whether the program's writes are the source. */
  get writesFeedSource(): boolean {
    return !this.hasSource && (!this.hasSink || this.reading.converted);
  }

  /** The file or bytes that the program's reads come straight from. */
  get directSource(): Source | undefined {
    return this.reading.converted ? undefined : this.reading.source;
  }

  /** Whether everything has been read, and the stream did not fail. */
  get exhausted(): boolean {
    const { output, unread } = this.reading;
    return (
      unread.length === 0 &&
      (this.directSource?.ended ?? (output.closed && !output.hasData && !output.failure))
    );
  }

  get CanRead(): boolean {
    return this.hasSource || !this.hasSink;
  }

  get CanWrite(): boolean {
    return this.hasSink || !this.hasSource;
  }

  // Tasks are brought up to date first, so that polling needs no turn of the event loop.

  get DataAvailable(): boolean {
    advanceRuns();
    return this.reading.unread.length > 0 || (this.directSource ?? this.reading.output).hasData;
  }

  get EndOfStream(): boolean {
    advanceRuns();
    return this.exhausted || this.reading.isStuck;
  }

  get IsWriteClosed(): boolean {
    advanceRuns();
    return this.writesFeedSource ? this.reading.input.closed : this.writing.closed;
  }

  get NumReceived(): number {
    advanceRuns();
    return this.reading.received;
  }

  get NumSent(): number {
    advanceRuns();
    return this.writing.sent;
  }

  /** One read, one write and one method that works on the stream may overlap. */
  override isBusy(member: string): boolean {
    const side = sideOf(member);
    if (!side) return member === 'RunStream' ? this.work !== undefined : super.isBusy(member);
    return this.isBusyWith(side);
  }

  isBusyWith(side: string): boolean {
    return this.activeCalls.some((call) => sideOf(call.member) === side);
  }

  /** The pipe that another stream writes to. */
  get upstreamInput(): Pipe {
    return (this.#behindFile ?? this.reading).input;
  }

  /** Starts again from `SourceFile`, or else from `bytes`. */
  restartReading(bytes?: Buffer): void {
    this.reading.abandon();
    this.#behindFile?.abandon();
    this.#behindFile = undefined;
    this.reading = new Reading(bytes && new BytesSource(bytes));
    if (this.SourceFile) this.#putFileFirst();
  }

  restartWriting(path = this.SinkFile): void {
    this.writing.file?.close();
    this.writing = new Writing(path ? new FileSink(path) : undefined);
  }

  #setSourceFile(change: Partial<{ path: string; part: number; partSize: number }>): void {
    this.#requireIdle();
    const keepsSource = this.hasSource && !this.reading.converted && !this.exhausted;
    if (this.#behindFile) {
      this.reading.abandon();
      this.reading = this.#behindFile;
      this.#behindFile = undefined;
    } else if (change.path && !keepsSource) {
      this.restartReading();
    }
    this.#file = { ...this.#file, ...change };
    if (this.SourceFile) this.#putFileFirst();
  }

  #putFileFirst(): void {
    const { path, part, partSize } = this.#file;
    this.#behindFile = this.reading;
    this.reading = new Reading(new FileSource(path, part, partSize));
  }

  #requireIdle(): void {
    if (this.activeCalls.length > 0) throw new ZipwrightError('BUSY', 'the stream is in use');
  }
}
