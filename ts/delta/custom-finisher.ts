// A finisher of the caller's own. It wraps each block that the native code has left uncompressed.

import { types } from 'node:util';
import type { Operation } from '../engine/operation';
import { ZipwrightError } from '../error';
import { BlockReader, damaged, FIELD_SIZE, MAX_BLOCK_LENGTH } from './frame';
import { pause } from './jobs';
import { typeName } from './lists';

/** Two functions that undo each other. Each gets bytes of its own, which it may change. */
export interface CustomFinisher {
  encode(bytes: Buffer, level: 'fastest' | 'optimal'): Uint8Array;
  /** `size` is the length of what `encode` was given. */
  decode(bytes: Buffer, size: number): Uint8Array;
}

// A block is never longer than its values and one byte.
const LONGEST_BLOCK = 8 * MAX_BLOCK_LENGTH + 1;

/** Reads the functions once, so that a later change to the object cannot change the codec. */
export function checkFinisher(finisher: object): CustomFinisher {
  const { encode, decode } = finisher as Partial<CustomFinisher>;
  if (typeof encode !== 'function' || typeof decode !== 'function')
    throw new TypeError('finisher must be a name, or an object with encode and decode functions');
  return { encode: encode.bind(finisher), decode: decode.bind(finisher) };
}

/** A copy, since the finisher may use its array again. */
function bytesFrom(method: string, result: unknown): Buffer {
  if (types.isUint8Array(result)) return Buffer.from(result);
  throw new TypeError(`the finisher's ${method} must return a Uint8Array, not ${typeName(result)}`);
}

/** Takes and gives blocks that each follow their size. A finisher that loses data fails now, not on decoding. */
export function* finishBlocks(finisher: CustomFinisher, blocks: Buffer, level: number): Operation<Buffer> {
  const pieces: Buffer[] = [];
  for (const reader = new BlockReader(blocks, 0, blocks.length); !reader.atEnd; ) {
    yield* pause();
    const block = reader.next();
    const finished = bytesFrom(
      'encode',
      finisher.encode(Buffer.from(block), level > 1 ? 'optimal' : 'fastest'),
    );
    if (!bytesFrom('decode', finisher.decode(Buffer.from(finished), block.length)).equals(block)) {
      const reason = 'the finisher would lose data: its decode does not return what its encode was given';
      throw new ZipwrightError('EINVAL', reason);
    }
    const sizes = Buffer.alloc(2 * FIELD_SIZE);
    sizes.writeUInt32LE(block.length, sizes.writeUInt32LE(FIELD_SIZE + finished.length));
    pieces.push(sizes, finished);
  }
  return Buffer.concat(pieces);
}

export function* unfinishBlocks(finisher: CustomFinisher, blocks: Buffer[]): Operation<Buffer[]> {
  const restored: Buffer[] = [];
  for (const block of blocks) {
    yield* pause();
    const size = block.length < FIELD_SIZE ? 0 : block.readUInt32LE();
    if (size === 0 || size > LONGEST_BLOCK) throw damaged(`a block cannot take ${size} bytes`);
    const bytes = bytesFrom('decode', finisher.decode(Buffer.from(block.subarray(FIELD_SIZE)), size));
    if (bytes.length !== size)
      throw damaged(`the finisher gave ${bytes.length} bytes for a block of ${size}; it may have changed`);
    restored.push(bytes);
  }
  return restored;
}
