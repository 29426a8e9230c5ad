// The native side of a delta codec, and how its operations leave the event loop free.

import { type Operation, pause } from '../engine/operation';

export { checkGranularity, decodeBlocks, encodeBlocks, transformValues } from '../engine/jobs/delta';
export { pause };

/** Eight bytes: all zero to have one found, else an integer, or a double if the elements are floats. */
export type PackedGranularity = Uint8Array | undefined;

/** The size of a piece that is copied or summed between two pauses. */
export const PIECE_SIZE = 1024 * 1024;

export function* join(pieces: Uint8Array[]): Operation<Buffer> {
  const joined = Buffer.allocUnsafeSlow(pieces.reduce((size, piece) => size + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    if (piece.length > PIECE_SIZE / 64) yield* pause();
    joined.set(piece, offset);
    offset += piece.length;
  }
  return joined;
}
