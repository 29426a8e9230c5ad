// The methods that work in memory: on a whole input, by FirstChunk and LastChunk, or by Begin, More and End.

import { transformBytes } from '../../engine/codec';
import { type Operation, reportProgress } from '../../engine/operation';
import { ZipwrightError } from '../../error';
import { invalid } from '../runtime/failure';
import { lastChanceToAbort, note } from '../runtime/method-call';
import type { BinDataModel } from '../support/bin-data';
import type { StringBuilderModel } from '../support/string-builder';
import { Converter } from './converter';
import type { CompressionModel, Direction } from './model';
import { BYTES, ENCODED, type Form, Sequence, type Sized, TEXT } from './sequence';

const LARGEST_RESULT = 2 ** 32 - 1;

type Shape<In, Out> = { direction: Direction; from: Form<In>; to: Form<Out> };
type Position = { isFirst: boolean; isLast: boolean };

function* convertBytes(converter: Converter, bytes: Buffer, isLast: boolean): Operation<Buffer> {
  const pieces: Buffer[] = [];
  let size = 0;
  yield* converter.convert(bytes, isLast, function* (piece) {
    size += piece.length;
    if (size > LARGEST_RESULT) {
      throw new ZipwrightError(
        'LIMIT_EXCEEDED',
        `the output is larger than the limit of ${LARGEST_RESULT} bytes`,
      );
    }
    pieces.push(piece);
    yield* reportProgress(bytes.length - converter.unused, bytes.length);
  });
  return pieces.length === 1 && pieces[0] ? pieces[0] : Buffer.concat(pieces);
}

function sequenceAt(model: CompressionModel, direction: Direction, { isFirst, isLast }: Position): Sequence {
  const open = model.sequences[direction];
  if (!isFirst) {
    if (open) return open;
    throw invalid(
      `there is no first chunk to ${direction} on from: it was never given, or a chunk has failed`,
    );
  }
  const sequence = new Sequence();
  if (isLast) return sequence;
  if (open) note('warning', `the chunks given so far to ${direction} are dropped: they had no last chunk`);
  open?.converter?.close();
  model.sequences[direction] = sequence;
  return sequence;
}

/** The last chunk ends its sequence, and so does a failure. */
function* convert<In, Out extends Sized>(
  model: CompressionModel,
  { direction, from, to }: Shape<In, Out>,
  value: In,
  position: Position,
): Operation<Out> {
  const { isFirst, isLast } = position;
  const sequence = sequenceAt(model, direction, position);
  let goesOn = false;
  try {
    const writer = sequence.writer(model, to);
    const bytes = sequence.read(model, from, value, isLast);
    let converted: Buffer;
    if (isFirst && isLast && !model.hasCrypt2Header) {
      converted = yield* transformBytes({ coding: model.coding(direction), bytes });
    } else {
      // The caller's bytes may change between steps.
      const own = Buffer.from(bytes);
      sequence.converter ??= yield* Converter.open(
        model.coding(direction),
        model.hasCrypt2Header,
        isLast ? own.length : -1,
      );
      converted = yield* convertBytes(sequence.converter, own, isLast);
    }
    const output = writer.write(converted);
    const result = isLast ? to.join(output, writer.end()) : output;
    lastChanceToAbort();
    goesOn = !isLast;
    return result;
  } finally {
    if (!goesOn) sequence.converter?.close();
    if (!goesOn && model.sequences[direction] === sequence) delete model.sequences[direction];
  }
}

type Method<In, Out> = (model: CompressionModel, value: In) => Operation<Out>;

interface Family<In, Out> {
  whole: Method<In, Out>;
  /** Follows `FirstChunk` and `LastChunk`. */
  chunk: Method<In, Out>;
  begin: Method<In, Out>;
  more: Method<In, Out>;
  end: (model: CompressionModel) => Operation<Out>;
}

function family<In, Out extends Sized>(direction: Direction, from: Form<In>, to: Form<Out>): Family<In, Out> {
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
