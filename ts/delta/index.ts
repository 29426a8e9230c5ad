// zipwright/delta: codecs for lists of numbers. The package root does not load it.

import { runAsync, runSync } from '../engine/drivers';
import { type CustomFinisher, checkFinisher } from './custom-finisher';
import { decode } from './decode';
import { encode, type Recipe } from './encode';
import { type List, type NumericArray, typeName } from './lists';
import {
  checkObject,
  type DecodeOptions,
  type EncodeOptions,
  type Finisher,
  finisherFormat,
} from './options';
import { planTransforms, type Transform, transforms } from './transforms';

export { ZipwrightError } from '../error';
export type { CustomFinisher } from './custom-finisher';
export type { TransformOptions } from './hints';
export type { List, NumericArray } from './lists';
export type { DecodeOptions, EncodeOptions, Finisher } from './options';
export { type BlockTransform, type Transform, transforms } from './transforms';

export interface Codec {
  readonly name: string;
  encode(list: List, options?: EncodeOptions): Buffer;
  /** Returns the kind of list that was encoded, bit for bit. The type argument is not checked. */
  decode<Result extends List = NumericArray | Date[]>(
    bytes: Uint8Array | ArrayBuffer,
    options?: DecodeOptions,
  ): Result;
  /** Leaves the event loop free. The list must not change until the promise settles. */
  encodeAsync(list: List, options?: EncodeOptions): Promise<Buffer>;
  /** Leaves the event loop free. The bytes must not change until the promise settles. */
  decodeAsync<Result extends List = NumericArray | Date[]>(
    bytes: Uint8Array | ArrayBuffer,
    options?: DecodeOptions,
  ): Promise<Result>;
}

export interface CodecDefinition {
  /** Gives frames their magic number, so it must never change once frames are stored. */
  name: string;
  /** `transforms.delta` by default. */
  transform?: Transform | undefined;
  /** 'deflate' by default. */
  finisher?: Finisher | CustomFinisher | undefined;
}

/** Makes a frozen codec, which reads only the frames of a codec with the same name. */
export function defineCodec(definition: CodecDefinition): Codec {
  checkObject('definition', definition, ['name', 'transform', 'finisher']);
  const { name, transform = transforms.delta, finisher = 'deflate' } = definition;
  if (typeof name !== 'string' || name === '') {
    throw new TypeError(
      `name must be a string that is not empty, not ${name === '' ? "''" : typeName(name)}`,
    );
  }
  const recipe: Recipe = {
    name,
    planFor: planTransforms(transform),
    finisher: typeof finisher === 'object' && finisher ? checkFinisher(finisher) : finisherFormat(finisher),
  };
  return Object.freeze({
    name,
    encode: (list: List, options?: EncodeOptions) => runSync(encode(recipe, list, options)),
    decode: (bytes: unknown, options?: DecodeOptions) => runSync(decode(recipe, bytes, options)),
    encodeAsync: (list: List, options?: EncodeOptions) => runAsync(encode(recipe, list, options)),
    decodeAsync: (bytes: unknown, options?: DecodeOptions) => runAsync(decode(recipe, bytes, options)),
  }) as Codec;
}

/** Differences, then deflate. */
export const deltaCodec: Codec = defineCodec({ name: 'zipwright/delta' });
