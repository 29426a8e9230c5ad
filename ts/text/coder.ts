/**
 * Converts input that arrives in pieces. However the input is cut, the pieces of output join to the same
 * result. Bad input throws a `ZipwrightError`, after which the coder is of no further use.
 */
export interface Coder<Input, Output> {
  write(piece: Input): Output;
  /** What was held back. Fails if the input stopped in the middle of something. */
  end(): Output;
}

export type TextToBytes = Coder<string, Buffer>;

export interface BytesToText extends Coder<Buffer, string> {
  /** When the bytes are text: how many of those written wait for the rest of their character. */
  readonly heldLength?: number;
}

export const NO_BYTES = Buffer.alloc(0);

/** Copies only when both have bytes. */
export function joinBytes(first: Buffer, second: Buffer): Buffer {
  if (second.length === 0) return first;
  return first.length === 0 ? second : Buffer.concat([first, second]);
}

export function allBytes(coder: TextToBytes, text: string): Buffer {
  return joinBytes(coder.write(text), coder.end());
}

export function allText(coder: BytesToText, bytes: Buffer): string {
  return coder.write(bytes) + coder.end();
}

/** A character as error messages name it, such as `"é" (U+00E9)`. */
export function describeCharacter(text: string, index: number): string {
  const codePoint = text.codePointAt(index) ?? 0;
  const number = `U+${codePoint.toString(16).toUpperCase().padStart(4, '0')}`;
  const character = String.fromCodePoint(codePoint);
  return /\p{C}/u.test(character) ? number : `"${character}" (${number})`;
}
