// What surrounds the blocks of a frame, as docs/formats.md lays it out.

import { binding } from '../binding';
import type { Operation } from '../engine/operation';
import { ZipwrightError } from '../error';
import { HINTS_SIZE } from './hints';
import { join, PIECE_SIZE, pause } from './jobs';
import { KINDS, type Kind } from './lists';

const VERSION = 1;
const AT = { magic: 0, version: 4, kind: 5, storedKind: 6, flags: 7, length: 8, blockLength: 16, crc: 20 };
const HEADER_SIZE = 24;
export const FIELD_SIZE = 4;
const FLAG = { customTransform: 1, customFinisher: 2, hints: 4 };

export const MAX_BLOCK_LENGTH = 65_536;

export interface Header {
  kind: Kind;
  /** What the blocks hold: the list's kind, unless a custom transform returned another. */
  storedKind: Kind;
  hasCustomTransform: boolean;
  hasCustomFinisher: boolean;
  /** For a custom transform. They follow the header. */
  hints: Buffer | undefined;
  length: number;
  blockLength: number;
  /** Of the list's values, before any transform. */
  crc: number;
}

export function damaged(reason: string): ZipwrightError {
  return new ZipwrightError('CORRUPT', `the frame is damaged: ${reason}`);
}

function magicOf(codecName: string): number {
  return binding().crc32(Buffer.from(codecName), 0);
}

function* crcOf(bytes: Uint8Array): Operation<number> {
  let crc = 0;
  for (let offset = 0; offset < bytes.length; offset += PIECE_SIZE) {
    if (offset > 0) yield* pause();
    crc = binding().crc32(bytes.subarray(offset, offset + PIECE_SIZE), crc);
  }
  return crc;
}

export function* writeFrame(codecName: string, header: Header, blocks: Uint8Array[]): Operation<Buffer> {
  const { hasCustomTransform, hasCustomFinisher, hints } = header;
  const start = hints ? [new Uint8Array(HEADER_SIZE), hints] : [new Uint8Array(HEADER_SIZE)];
  const frame = yield* join([...start, ...blocks, new Uint8Array(FIELD_SIZE)]);
  const flags =
    (hasCustomTransform ? FLAG.customTransform : 0) |
    (hasCustomFinisher ? FLAG.customFinisher : 0) |
    (hints ? FLAG.hints : 0);
  frame.writeUInt32LE(magicOf(codecName), AT.magic);
  frame.writeUInt8(VERSION, AT.version);
  frame.writeUInt8(KINDS.indexOf(header.kind), AT.kind);
  frame.writeUInt8(KINDS.indexOf(header.storedKind), AT.storedKind);
  frame.writeUInt8(flags, AT.flags);
  frame.writeBigUInt64LE(BigInt(header.length), AT.length);
  frame.writeUInt32LE(header.blockLength, AT.blockLength);
  frame.writeUInt32LE(header.crc, AT.crc);
  frame.writeUInt32LE(yield* crcOf(frame.subarray(0, -FIELD_SIZE)), frame.length - FIELD_SIZE);
  return frame;
}

function kindAt(frame: Buffer, offset: number): Kind {
  const number = frame.readUInt8(offset);
  const kind = KINDS[number];
  if (!kind) throw new ZipwrightError('UNSUPPORTED', `the frame holds an unknown kind of list, ${number}`);
  return kind;
}

function parseHeader(frame: Buffer): Header {
  const flags = frame.readUInt8(AT.flags);
  const header: Header = {
    kind: kindAt(frame, AT.kind),
    storedKind: kindAt(frame, AT.storedKind),
    hasCustomTransform: (flags & FLAG.customTransform) !== 0,
    hasCustomFinisher: (flags & FLAG.customFinisher) !== 0,
    hints: flags & FLAG.hints ? frame.subarray(HEADER_SIZE, HEADER_SIZE + HINTS_SIZE) : undefined,
    length: Number(frame.readBigUInt64LE(AT.length)),
    blockLength: frame.readUInt32LE(AT.blockLength),
    crc: frame.readUInt32LE(AT.crc),
  };
  const needsTransform = header.hints !== undefined || header.storedKind !== header.kind;
  if (header.hints && frame.length < HEADER_SIZE + HINTS_SIZE + FIELD_SIZE)
    throw damaged('its header is cut short');
  if (flags >= 2 * FLAG.hints || (needsTransform && !header.hasCustomTransform)) {
    throw damaged('its header contradicts itself');
  }
  if (header.blockLength < 1 || header.blockLength > MAX_BLOCK_LENGTH) {
    throw damaged(`a block cannot hold ${header.blockLength} values`);
  }
  return header;
}

/** Hands out the blocks in order. */
export class BlockReader {
  #offset: number;
  readonly #end: number;

  constructor(
    private readonly frame: Buffer,
    start: number,
    end: number,
  ) {
    this.#offset = start;
    this.#end = end;
  }

  static inFrame(frame: Buffer, { hints }: Header): BlockReader {
    return new BlockReader(frame, HEADER_SIZE + (hints?.length ?? 0), frame.length - FIELD_SIZE);
  }

  get atEnd(): boolean {
    return this.#offset === this.#end;
  }

  next(): Buffer {
    const start = this.#offset + FIELD_SIZE;
    const end = start + this.frame.readUInt32LE(this.#offset);
    if (end > this.#end) throw damaged('a block runs past its end');
    this.#offset = end;
    return this.frame.subarray(start, end);
  }
}

function* checkBlockCount(frame: Buffer, header: Header): Operation<void> {
  const { length, blockLength } = header;
  let count = 0;
  for (const reader = BlockReader.inFrame(frame, header); !reader.atEnd; reader.next()) {
    if (++count % 4096 === 0) yield* pause();
  }
  if (count === Math.ceil(length / blockLength)) return;
  throw damaged(`it claims a length of ${length}, but has ${count} blocks of up to ${blockLength} values`);
}

/** Checks all that can be checked without decoding a block. */
export function* readHeader(codecName: string, frame: Buffer): Operation<Header> {
  if (frame.length < FIELD_SIZE || frame.readUInt32LE(AT.magic) !== magicOf(codecName)) {
    const reason = `not a frame of the codec "${codecName}": the magic number is another codec's, or missing`;
    throw new ZipwrightError('NOT_AN_ARCHIVE', reason);
  }
  const version = frame[AT.version] ?? VERSION;
  if (version !== VERSION) {
    throw new ZipwrightError(
      'UNSUPPORTED',
      `the frame has format version ${version}, and ${VERSION} is known`,
    );
  }
  if (frame.length < HEADER_SIZE + FIELD_SIZE) throw damaged(`it is truncated, at ${frame.length} bytes`);
  if ((yield* crcOf(frame.subarray(0, -FIELD_SIZE))) !== frame.readUInt32LE(frame.length - FIELD_SIZE)) {
    throw damaged('its checksum does not match, so it was changed, truncated or added to');
  }
  const header = parseHeader(frame);
  yield* checkBlockCount(frame, header);
  return header;
}

/** How many values go into one job: few enough to copy quickly, in enough blocks to share among threads. */
export function batchLength(blockLength: number): number {
  return blockLength * Math.min(64, Math.max(8, binding().usableCores()));
}
