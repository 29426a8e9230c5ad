import { createTextDecoder, createTextEncoder } from '../../text/charsets';
import { type Coder, joinBytes, NO_BYTES } from '../../text/coder';
import { createBinaryDecoder, createBinaryEncoder } from '../../text/encodings';
import { invalid } from '../runtime/failure';
import type { Converter } from './converter';

type TextSettings = { Charset: string; EncodingMode: string };

/** What a method takes or gives: bytes, text in `Charset`, or bytes written in `EncodingMode`. */
export interface Form<Value> {
  empty: Value;
  reader(settings: TextSettings): Coder<Value, Buffer>;
  writer(settings: TextSettings): Coder<Buffer, Value>;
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
  reader: (settings) => createTextEncoder(settings.Charset),
  writer: (settings) => createTextDecoder(settings.Charset),
  join: joinText,
};
export const ENCODED: Form<string> = {
  empty: '',
  reader: (settings) => createBinaryDecoder(settings.EncodingMode),
  writer: (settings) => createBinaryEncoder(settings.EncodingMode),
  join: joinText,
};

export type Sized = string | Buffer;

/** The state between chunks. The reader and the writer hold a character or group that a chunk split. */
export class Sequence {
  converter: Converter | undefined;
  #input: { form: unknown; reader: Coder<never, Buffer> } | undefined;
  #output: { form: unknown; writer: Coder<Buffer, Sized> } | undefined;

  read<In>(settings: TextSettings, form: Form<In>, value: In, isLast: boolean): Buffer {
    let before: Buffer = NO_BYTES;
    if (this.#input?.form !== form) {
      before = this.#input?.reader.end() ?? NO_BYTES;
      this.#input = { form, reader: form.reader(settings) };
    }
    const reader = this.#input.reader as Coder<In, Buffer>;
    return joinBytes(joinBytes(before, reader.write(value)), isLast ? reader.end() : NO_BYTES);
  }

  writer<Out extends Sized>(settings: TextSettings, form: Form<Out>): Coder<Buffer, Out> {
    if (this.#output?.form !== form) {
      if (this.#output?.writer.end().length)
        throw invalid('the chunks of one sequence must all be returned in one form');
      this.#output = { form, writer: form.writer(settings) };
    }
    return this.#output.writer as Coder<Buffer, Out>;
  }
}
