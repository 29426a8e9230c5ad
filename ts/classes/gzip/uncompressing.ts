import { type Coding, transform, transformBytes } from '../../engine/codec';
import { FileReader } from '../../engine/file-stream';
import type { Input } from '../../engine/files';
import type { Operation } from '../../engine/operation';
import { untar } from '../../engine/tar/extract';
import { checkCharset, decodeText } from '../../text/charsets';
import { NO_BYTES } from '../../text/coder';
import { decodeBinary } from '../../text/encodings';
import { namingFile } from '../runtime/failure';
import { abortable, note } from '../runtime/method-call';
import type { BinDataModel } from '../support/bin-data';
import { noteSkipped, noteWarning } from '../zip/reporting';
import type { GzipModel } from './model';

const GUNZIP: Coding = { format: 'gzip', decode: true, onWarning: (reason) => note('warning', reason) };
export const INFLATE: Coding = { format: 'deflate', decode: true };

// The magic number, and the one method that gzip has.
const SIGNATURE = Buffer.of(0x1f, 0x8b, 8);

export function ExamineMemory(_gzip: GzipModel, bytes: Buffer): boolean {
  return SIGNATURE.equals(bytes.subarray(0, SIGNATURE.length));
}

export function IsGzip(gzip: GzipModel, data: BinDataModel): boolean {
  return ExamineMemory(gzip, data.bytes);
}

export function* ExamineFile(gzip: GzipModel, path: string): Operation<boolean> {
  const reader = yield* FileReader.open(path);
  try {
    return ExamineMemory(gzip, (yield* reader.next(SIGNATURE.length)) ?? NO_BYTES);
  } finally {
    reader.close();
  }
}

export function UncompressMemory(_gzip: GzipModel, bytes: Buffer): Operation<Buffer> {
  return abortable(transformBytes({ coding: GUNZIP, bytes }));
}

export function* UncompressBd(gzip: GzipModel, data: BinDataModel): Operation<void> {
  data.adopt(yield* UncompressMemory(gzip, data.bytes));
}

export function* UncompressString(gzip: GzipModel, bytes: Buffer, charset: string): Operation<string> {
  checkCharset(charset);
  return decodeText(yield* UncompressMemory(gzip, bytes), charset);
}

export function UncompressStringENC(
  gzip: GzipModel,
  encoded: string,
  charset: string,
  encoding: string,
): Operation<string> {
  return UncompressString(gzip, decodeBinary(encoded, encoding), charset);
}

export function* UncompressFileToMem(_gzip: GzipModel, path: string): Operation<Buffer> {
  return (yield* abortable(transform({ coding: GUNZIP, input: { path } }))).bytes;
}

export function* UncompressFileToString(gzip: GzipModel, path: string, charset: string): Operation<string> {
  checkCharset(charset);
  const bytes = yield* UncompressFileToMem(gzip, path);
  return namingFile(path, () => decodeText(bytes, charset));
}

function* uncompressToFile(gzip: GzipModel, input: Input, outputPath: string): Operation<void> {
  yield* transform({ coding: GUNZIP, input, outputPath, restoreTime: !gzip.UseCurrentDate });
}

export function UncompressFile(gzip: GzipModel, path: string, outputPath: string): Operation<void> {
  return uncompressToFile(gzip, { path }, outputPath);
}

export function UncompressMemToFile(gzip: GzipModel, bytes: Buffer, outputPath: string): Operation<void> {
  return uncompressToFile(gzip, { bytes }, outputPath);
}

export function UncompressBdToFile(gzip: GzipModel, data: BinDataModel, outputPath: string): Operation<void> {
  return UncompressMemToFile(gzip, data.bytes, outputPath);
}

export function* InflateStringENC(
  _gzip: GzipModel,
  encoded: string,
  charset: string,
  encoding: string,
): Operation<string> {
  return decodeText(
    yield* abortable(transformBytes({ coding: INFLATE, bytes: decodeBinary(encoded, encoding) })),
    charset,
  );
}

/** Extraction is always confined, so `_noAbsolute` has nothing left to decide. */
export function* UnTarGz(
  _gzip: GzipModel,
  path: string,
  directory: string,
  _noAbsolute: boolean,
): Operation<void> {
  const { skipped, warnings } = yield* untar(path, directory || '.');
  for (const { name, reason } of skipped) noteSkipped(name, reason);
  for (const { name, reason } of warnings) noteWarning(name, reason);
}
