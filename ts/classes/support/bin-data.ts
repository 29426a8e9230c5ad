import { constants, isUtf8 } from 'node:buffer';
import { closeSync, fstatSync, ftruncateSync, openSync, writeFileSync } from 'node:fs';
import { readFile, writeFile } from '../../engine/files';
import type { Operation } from '../../engine/operation';
import { ZipwrightError } from '../../error';
import { bomOf, decodeText, encodeText } from '../../text/charsets';
import { NO_BYTES } from '../../text/coder';
import { decodeBinary, encodeBinary } from '../../text/encodings';
import { invalid, namingFile, requireIndex } from '../runtime/failure';
import { Model } from '../runtime/model';

type Builder = { text: string };

export class BinDataModel extends Model {
  #storage: Buffer = NO_BYTES;
  #length = 0;

  get NumBytes(): number {
    return this.#length;
  }

  /** A view, valid until the next change. Copy it to keep it. */
  get bytes(): Buffer {
    return this.#storage.subarray(0, this.#length);
  }

  /** Replaces the contents without copying: nobody else may keep `bytes`. */
  adopt(bytes: Buffer): void {
    this.#storage = bytes;
    this.#length = bytes.length;
  }

  append(bytes: Buffer): void {
    const length = this.#length + bytes.length;
    if (length > this.#storage.length) {
      const grown = Buffer.allocUnsafe(Math.max(length, Math.min(this.#length * 2, constants.MAX_LENGTH)));
      grown.set(this.bytes);
      this.#storage = grown;
    }
    this.#storage.set(bytes, this.#length);
    this.#length = length;
  }

  /** Like `append`, but spares the copy when empty: nobody else may keep `bytes`. */
  appendOwned(bytes: Buffer): void {
    if (this.#length === 0) this.adopt(bytes);
    else this.append(bytes);
  }

  /** A view of up to `count` bytes. */
  chunk(offset: number, count: number): Buffer {
    if (offset < 0 || offset > this.#length)
      throw invalid(`offset ${offset} is outside the ${this.#length} bytes`);
    if (count < 0) throw invalid(`the number of bytes is negative: ${count}`);
    return this.bytes.subarray(offset, offset + count);
  }

  remove(offset: number, count: number): void {
    const removed = this.chunk(offset, count).length;
    if (offset === 0) {
      // Moves nothing, so that taking from the front in a loop is not quadratic. `wipe` cannot reach what is cut off.
      this.#storage = this.#storage.fill(0, 0, removed).subarray(removed);
    } else {
      this.#storage.copyWithin(offset, offset + removed, this.#length);
    }
    this.#length -= removed;
  }

  wipe(): void {
    this.#storage.fill(0);
    this.adopt(NO_BYTES);
  }
}

export function AppendBd(data: BinDataModel, other: BinDataModel): void {
  data.append(other.bytes);
}

export function AppendBinary(data: BinDataModel, bytes: Buffer): void {
  data.append(bytes);
}

export function AppendBom(data: BinDataModel, charset: string): void {
  data.append(bomOf(charset));
}

export function AppendByte(data: BinDataModel, value: number): void {
  if (value < 0 || value > 0xff) throw invalid('a byte must be from 0 to 255');
  data.append(Buffer.of(value));
}

function integerAppender(size: number) {
  return (data: BinDataModel, value: number, littleEndian: boolean): void => {
    const range = 256 ** size;
    if (value < -range / 2 || value >= range) throw invalid(`${value} does not fit in ${size} bytes`);
    const bytes = Buffer.alloc(size);
    bytes.writeUIntBE((value + range) % range, 0, size);
    data.append(littleEndian ? bytes.reverse() : bytes);
  };
}

export const AppendInt2 = integerAppender(2);
export const AppendInt4 = integerAppender(4);

export function AppendEncoded(data: BinDataModel, text: string, encoding: string): void {
  data.appendOwned(decodeBinary(text, encoding));
}

export function AppendEncodedSb(data: BinDataModel, builder: Builder, encoding: string): void {
  AppendEncoded(data, builder.text, encoding);
}

export function AppendString(data: BinDataModel, text: string, charset: string): void {
  data.appendOwned(encodeText(text, charset));
}

export function AppendSb(data: BinDataModel, builder: Builder, charset: string): void {
  AppendString(data, builder.text, charset);
}

export function Clear(data: BinDataModel): void {
  data.adopt(NO_BYTES);
}

export function SecureClear(data: BinDataModel): void {
  data.wipe();
}

export function ContentsEqual(data: BinDataModel, other: BinDataModel): boolean {
  return data.bytes.equals(other.bytes);
}

export function GetBinary(data: BinDataModel): Buffer {
  return Buffer.from(data.bytes);
}

export function GetBinaryChunk(data: BinDataModel, offset: number, count: number): Buffer {
  return Buffer.from(data.chunk(offset, count));
}

export function GetByte(data: BinDataModel, index: number): number {
  return data.bytes.readUInt8(requireIndex(index, data.NumBytes));
}

function integerGetter(size: number, type: 'Int' | 'UInt') {
  return (data: BinDataModel, index: number, littleEndian: boolean): number => {
    const bytes = data.chunk(index, size);
    if (bytes.length < size) throw invalid(`there are not ${size} bytes at index ${index}`);
    return bytes[`read${type}${littleEndian ? 'LE' : 'BE'}`](0, size);
  };
}

export const GetInt2 = integerGetter(2, 'Int');
export const GetInt4 = integerGetter(4, 'Int');
export const GetUInt2 = integerGetter(2, 'UInt');
export const GetUInt4 = integerGetter(4, 'UInt');

export function FindString(data: BinDataModel, text: string, startIndex: number, charset: string): number {
  return data.bytes.indexOf(encodeText(text, charset), Math.max(startIndex, 0));
}

export function IsValidUtf8(data: BinDataModel): boolean {
  return isUtf8(data.bytes);
}

export function hashOf(bytes: Buffer, algorithm: string, encoding: string): string {
  const { createHash, getHashes } = require('node:crypto') as typeof import('node:crypto');
  const name = algorithm.toLowerCase().replace(/^sha-/, 'sha');
  if (!getHashes().includes(name))
    throw new ZipwrightError('UNSUPPORTED', `the hash algorithm "${algorithm}" is not supported`);
  return encodeBinary(createHash(name).update(bytes).digest(), encoding);
}

export function GetHash(data: BinDataModel, algorithm: string, encoding: string): string {
  return hashOf(data.bytes, algorithm, encoding);
}

export function GetEncoded(data: BinDataModel, encoding: string): string {
  return encodeBinary(data.bytes, encoding);
}

export function GetEncodedChunk(data: BinDataModel, offset: number, count: number, encoding: string): string {
  return encodeBinary(data.chunk(offset, count), encoding);
}

export function GetEncodedSb(data: BinDataModel, encoding: string, builder: Builder): void {
  builder.text += GetEncoded(data, encoding);
}

export function GetString(data: BinDataModel, charset: string): string {
  return decodeText(data.bytes, charset);
}

export function GetTextChunk(data: BinDataModel, offset: number, count: number, charset: string): string {
  return decodeText(data.chunk(offset, count), charset);
}

export function LoadBinary(data: BinDataModel, bytes: Buffer): void {
  data.adopt(Buffer.from(bytes));
}

export function LoadEncoded(data: BinDataModel, text: string, encoding: string): void {
  data.adopt(decodeBinary(text, encoding));
}

export function* LoadFile(data: BinDataModel, path: string): Operation<void> {
  data.adopt(yield* readFile({ path }));
}

export function RemoveChunk(data: BinDataModel, offset: number, count: number): void {
  data.remove(offset, count);
}

export function WriteFile(data: BinDataModel, path: string): Operation<void> {
  return writeFile({ path, bytes: data.bytes });
}

export function WriteAppendFile(data: BinDataModel, path: string): void {
  const descriptor = openSync(path, 'a');
  try {
    const before = fstatSync(descriptor);
    try {
      namingFile(path, () => writeFileSync(descriptor, data.bytes));
    } catch (error) {
      if (before.isFile()) ftruncateSync(descriptor, before.size);
      throw error;
    }
  } finally {
    closeSync(descriptor);
  }
}
