import { basename } from 'node:path';
import { levelMeant } from '../../base/settings';
import { transform, transformBytes } from '../../engine/codec';
import type { Operation } from '../../engine/operation';
import { encodeText } from '../../text/charsets';
import { encodeBinary } from '../../text/encodings';
import { abortable } from '../runtime/method-call';
import type { BinDataModel } from '../support/bin-data';
import type { StringBuilderModel } from '../support/string-builder';
import type { GzipModel } from './model';

const nameFor = (gzip: GzipModel, path: string): string => gzip.Filename || basename(path);

export function CompressMemory(gzip: GzipModel, bytes: Buffer): Operation<Buffer> {
  return abortable(transformBytes({ coding: gzip.encoding(), bytes }));
}

export function* CompressBd(gzip: GzipModel, data: BinDataModel): Operation<void> {
  data.adopt(yield* CompressMemory(gzip, data.bytes));
}

export function CompressString(gzip: GzipModel, text: string, charset: string): Operation<Buffer> {
  return CompressMemory(gzip, encodeText(text, charset));
}

export function* CompressStringENC(
  gzip: GzipModel,
  text: string,
  charset: string,
  encoding: string,
): Operation<string> {
  return encodeBinary(yield* CompressString(gzip, text, charset), encoding);
}

export function* CompressSb(
  gzip: GzipModel,
  builder: StringBuilderModel,
  charset: string,
  data: BinDataModel,
): Operation<void> {
  data.adopt(yield* CompressString(gzip, builder.text, charset));
}

export function* CompressMemToFile(gzip: GzipModel, bytes: Buffer, outputPath: string): Operation<void> {
  yield* transform({ coding: gzip.encoding(), input: { bytes }, outputPath });
}

export function CompressStringToFile(
  gzip: GzipModel,
  text: string,
  charset: string,
  outputPath: string,
): Operation<void> {
  return CompressMemToFile(gzip, encodeText(text, charset), outputPath);
}

export function* CompressFile2(
  gzip: GzipModel,
  path: string,
  name: string,
  outputPath: string,
): Operation<void> {
  yield* transform({ coding: gzip.encoding(name), input: { path }, outputPath });
}

export function CompressFile(gzip: GzipModel, path: string, outputPath: string): Operation<void> {
  return CompressFile2(gzip, path, nameFor(gzip, path), outputPath);
}

export function* CompressFileToMem(gzip: GzipModel, path: string): Operation<Buffer> {
  return (yield* abortable(transform({ coding: gzip.encoding(nameFor(gzip, path)), input: { path } }))).bytes;
}

export function* CompressFileBd(gzip: GzipModel, path: string, data: BinDataModel): Operation<void> {
  data.adopt(yield* CompressFileToMem(gzip, path));
}

export function* DeflateStringENC(
  gzip: GzipModel,
  text: string,
  charset: string,
  encoding: string,
): Operation<string> {
  const coding = { format: 'deflate', decode: false, level: levelMeant(gzip.CompressionLevel) } as const;
  return encodeBinary(
    yield* abortable(transformBytes({ coding, bytes: encodeText(text, charset) })),
    encoding,
  );
}
