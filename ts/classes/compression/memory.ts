import type { Operation } from '../../engine/operation';
import type { BinDataModel } from '../support/bin-data';
import type { StringBuilderModel } from '../support/string-builder';
import type { CompressionModel, Direction } from './model';
import { BYTES, convert, ENCODED, type Form, TEXT } from './sequence';

type Method<In, Out> = (model: CompressionModel, value: In) => Operation<Out>;

interface Family<In, Out> {
  whole: Method<In, Out>;
  /** Follows `FirstChunk` and `LastChunk`. */
  chunk: Method<In, Out>;
  begin: Method<In, Out>;
  more: Method<In, Out>;
  end: (model: CompressionModel) => Operation<Out>;
}

function family<In, Out extends string | Buffer>(
  direction: Direction,
  from: Form<In>,
  to: Form<Out>,
): Family<In, Out> {
  const at =
    (isFirst: boolean, isLast: boolean): Method<In, Out> =>
    (model, value) =>
      convert(model, { direction, from, to }, value, { isFirst, isLast });
  return {
    whole: at(true, true),
    chunk: (model, value) => at(model.FirstChunk, model.LastChunk)(model, value),
    begin: at(true, false),
    more: at(false, false),
    end: (model) => at(false, true)(model, from.empty),
  };
}

export const {
  chunk: CompressBytes,
  whole: compressWhole,
  begin: BeginCompressBytes,
  more: MoreCompressBytes,
  end: EndCompressBytes,
} = family('compress', BYTES, BYTES);

export const {
  whole: CompressBytesENC,
  begin: BeginCompressBytesENC,
  more: MoreCompressBytesENC,
  end: EndCompressBytesENC,
} = family('compress', BYTES, ENCODED);

export const {
  chunk: CompressString,
  begin: BeginCompressString,
  more: MoreCompressString,
  end: EndCompressString,
} = family('compress', TEXT, BYTES);

export const {
  whole: CompressStringENC,
  begin: BeginCompressStringENC,
  more: MoreCompressStringENC,
  end: EndCompressStringENC,
} = family('compress', TEXT, ENCODED);

export const {
  chunk: DecompressBytes,
  whole: decompressWhole,
  begin: BeginDecompressBytes,
  more: MoreDecompressBytes,
  end: EndDecompressBytes,
} = family('decompress', BYTES, BYTES);

export const {
  whole: DecompressBytesENC,
  begin: BeginDecompressBytesENC,
  more: MoreDecompressBytesENC,
  end: EndDecompressBytesENC,
} = family('decompress', ENCODED, BYTES);

export const {
  chunk: DecompressString,
  begin: BeginDecompressString,
  more: MoreDecompressString,
  end: EndDecompressString,
} = family('decompress', BYTES, TEXT);

export const {
  whole: DecompressStringENC,
  begin: BeginDecompressStringENC,
  more: MoreDecompressStringENC,
  end: EndDecompressStringENC,
} = family('decompress', ENCODED, TEXT);

export function* CompressBd(model: CompressionModel, data: BinDataModel): Operation<void> {
  data.adopt(yield* compressWhole(model, data.bytes));
}

export function* DecompressBd(model: CompressionModel, data: BinDataModel): Operation<void> {
  data.adopt(yield* decompressWhole(model, data.bytes));
}

export function* CompressBd2(model: CompressionModel, from: BinDataModel, to: BinDataModel): Operation<void> {
  to.appendOwned(yield* CompressBytes(model, from.bytes));
}

export function* DecompressBd2(
  model: CompressionModel,
  from: BinDataModel,
  to: BinDataModel,
): Operation<void> {
  to.appendOwned(yield* DecompressBytes(model, from.bytes));
}

export function* CompressStr(model: CompressionModel, text: string, data: BinDataModel): Operation<void> {
  data.appendOwned(yield* CompressString(model, text));
}

export function CompressSb(
  model: CompressionModel,
  builder: StringBuilderModel,
  data: BinDataModel,
): Operation<void> {
  return CompressStr(model, builder.text, data);
}

export function* DecompressSb(
  model: CompressionModel,
  data: BinDataModel,
  builder: StringBuilderModel,
): Operation<void> {
  const text = yield* DecompressString(model, data.bytes);
  builder.text += text;
}
