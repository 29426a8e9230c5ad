// The one mechanism behind every method that works in memory: a whole input, FirstChunk and LastChunk,
// and Begin, More and End.

import { transformBytes } from '../../engine/codec';
import { type Operation, reportProgress } from '../../engine/operation';
import { ZipwrightError } from '../../error';
import { createTextDecoder, createTextEncoder } from '../../text/charsets';
import { type Coder, joinBytes, NO_BYTES } from '../../text/coder';
import { createBinaryDecoder, createBinaryEncoder } from '../../text/encodings';
import { invalid } from '../runtime/failure';
import { Converter } from './converter';
import type { CompressionModel, Direction } from './model';

const LARGEST_RESULT = 2 ** 32 - 1;

/** What a method takes or gives: bytes, text in `Charset`, or bytes written in `EncodingMode`. */
export interface Form<Value> {
  empty: Value;
  reader(model: CompressionModel): Coder<Value, Buffer>;
  writer(model: CompressionModel): Coder<Buffer, Value>;
  join(first: Value, second: Value): Value;
}

const UNCHANGED: Coder<Buffer, Buffer> = { write: (bytes) => bytes, end: () => NO_BYTES };
const joinText = (first: string, second: string): string => first + second;

export const BYTES: Form<Buffer> = {
  empty: NO_BYTES,
  reader: () => UNCHANGED,
  writer: () => UNCHANGED,
  join: joinBytes,
};
export const TEXT: Form<string> = {
  empty: '',
  reader: (model) => createTextEncoder(model.Charset),
  writer: (model) => createTextDecoder(model.Charset),
  join: joinText,
};
export const ENCODED: Form<string> = {
  empty: '',
  reader: (model) => createBinaryDecoder(model.EncodingMode),
  writer: (model) => createBinaryEncoder(model.EncodingMode),
  join: joinText,
};

export interface Shape<In, Out> {
  direction: Direction;
  from: Form<In>;
  to: Form<Out>;
}

export interface Position {
  isFirst: boolean;
  isLast: boolean;
}

type Sized = string | Buffer;

/** What lasts from one chunk to the next. The reader and the writer hold what was cut in two. */
export class Sequence {
  converter: Converter | undefined;
  #input: { form: unknown; reader: Coder<never, Buffer> } | undefined;
  #output: { form: unknown; writer: Coder<Buffer, Sized> } | undefined;

  read<In>(model: CompressionModel, form: Form<In>, value: In, isLast: boolean): Buffer {
    let before: Buffer = NO_BYTES;
    if (this.#input?.form !== form) {
      before = this.#input?.reader.end() ?? NO_BYTES;
      this.#input = { form, reader: form.reader(model) };
    }
    const reader = this.#input.reader as Coder<In, Buffer>;
    return joinBytes(joinBytes(before, reader.write(value)), isLast ? reader.end() : NO_BYTES);
  }

  writer<Out extends Sized>(model: CompressionModel, form: Form<Out>): Coder<Buffer, Out> {
    if (this.#output?.form !== form) {
      if (this.#output?.writer.end().length)
        throw invalid('the chunks of one sequence must all be returned in one form');
      this.#output = { form, writer: form.writer(model) };
    }
    return this.#output.writer as Coder<Buffer, Out>;
  }
}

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
  open?.converter?.close();
  model.sequences[direction] = sequence;
  return sequence;
}

/** The last chunk ends its sequence, and so does a failure. */
export function* convert<In, Out extends Sized>(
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
      sequence.converter ??= yield* Converter.open(model, direction, isLast ? own.length : -1);
      converted = yield* convertBytes(sequence.converter, own, isLast);
    }
    const output = writer.write(converted);
    goesOn = !isLast;
    return isLast ? to.join(output, writer.end()) : output;
  } finally {
    if (!goesOn) sequence.converter?.close();
    if (!goesOn && model.sequences[direction] === sequence) delete model.sequences[direction];
  }
}
