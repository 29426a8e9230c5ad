import { constants } from 'node:buffer';
import { binding } from '../binding';
import type { Operation } from '../engine/operation';
import { ZipwrightError } from '../error';
import { unfinishBlocks } from './custom-finisher';
import type { Recipe } from './encode';
import { BlockReader, batchLength, damaged, type Header, readHeader } from './frame';
import { unpackHints } from './hints';
import { decodeBlocks, join, pause } from './jobs';
import { arrayOver, type Kind, type NumericArray, type PlainItem, typeName } from './lists';
import { type DecodeOptions, maxLengthOf } from './options';
import { decodeCustom } from './transforms';

// V8 ends the process when an array grows much past this.
const MOST_ITEMS = 100_000_000;
const FEW_ITEMS = 100_000;
const ITEMS_PER_TURN = 8192;

function asBuffer(bytes: unknown): Buffer {
  if (typeName(bytes) === 'ArrayBuffer') return Buffer.from(bytes as ArrayBuffer);
  if (ArrayBuffer.isView(bytes) && typeName(bytes) === 'Uint8Array') {
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }
  throw new TypeError(`bytes must be a Buffer, a Uint8Array or an ArrayBuffer, not ${typeName(bytes)}`);
}

// Running out of heap cannot be caught, so the items of a plain array are counted against it beforehand.
function longestList({ kind, length }: Header): number {
  if (!kind.heapPerItem || length <= FEW_ITEMS) return Math.floor(constants.MAX_LENGTH / kind.width);
  const { getHeapStatistics } = require('node:v8') as typeof import('node:v8');
  return Math.min(MOST_ITEMS, Math.floor(getHeapStatistics().heap_size_limit / kind.heapPerItem));
}

function otherTransform(name: string): ZipwrightError {
  return damaged(`its values are not those encoded; the transform of the codec "${name}" may have changed`);
}

/** The values, a block to a piece. Memory is taken only as blocks prove to hold what the header claims. */
function* decodeValues(recipe: Recipe, frame: Buffer, header: Header): Operation<Uint8Array[]> {
  const { storedKind, blockLength } = header;
  const custom = header.hasCustomTransform ? recipe.planFor(header.kind).custom : undefined;
  if (header.hasCustomTransform && !custom) throw otherTransform(recipe.name);
  const finisher = header.hasCustomFinisher ? recipe.finisher : undefined;
  if (typeof finisher === 'string')
    throw damaged(`it needs a custom finisher, and the codec "${recipe.name}" has none`);
  const options = unpackHints(header.hints, header.kind);
  const reader = BlockReader.inFrame(frame, header);
  const batch = batchLength(blockLength);
  const blockSize = blockLength * storedKind.width;

  const pieces: Uint8Array[] = [];
  let crc = 0;
  for (let firstIndex = 0; firstIndex < header.length; firstIndex += batch) {
    const length = Math.min(batch, header.length - firstIndex);
    const found = Array.from({ length: Math.ceil(length / blockLength) }, () => reader.next());
    const blocks = finisher ? yield* unfinishBlocks(finisher, found) : found;
    const stored = yield* decodeBlocks({ blocks, element: storedKind, blockLength, length });
    for (let offset = 0; offset < stored.length; offset += blockSize) {
      yield* pause();
      const block = stored.subarray(offset, offset + blockSize);
      const values = custom
        ? decodeCustom(custom, arrayOver(new Uint8Array(block), storedKind), header.kind, options)
        : block;
      if (!values) throw otherTransform(recipe.name);
      crc = binding().crc32(values, crc);
      pieces.push(values);
    }
  }
  if (crc === header.crc) return pieces;
  throw custom ? otherTransform(recipe.name) : damaged('the checksum of its values does not match');
}

function* listOf(values: Buffer, kind: Kind): Operation<NumericArray | PlainItem[]> {
  if (kind.name === 'Buffer') return values;
  const array = arrayOver(values, kind);
  if (!kind.heapPerItem) return array;
  const items: PlainItem[] = [];
  for (let start = 0; start < array.length; start += ITEMS_PER_TURN) {
    if (start > 0) yield* pause();
    for (const value of array.subarray(start, start + ITEMS_PER_TURN))
      items.push(kind.name === 'Date' ? new Date(value as number) : value);
  }
  return items;
}

export function* decode(
  recipe: Recipe,
  bytes: unknown,
  options: DecodeOptions = {},
): Operation<NumericArray | PlainItem[]> {
  const frame = asBuffer(bytes);
  const maxLength = maxLengthOf(options);
  const header = yield* readHeader(recipe.name, frame);
  const limit = Math.min(maxLength, longestList(header));
  if (header.length > limit) {
    const reason = `the frame holds ${header.length} values, over the limit of ${limit}`;
    throw new ZipwrightError('LIMIT_EXCEEDED', reason);
  }
  return yield* listOf(yield* join(yield* decodeValues(recipe, frame, header)), header.kind);
}
