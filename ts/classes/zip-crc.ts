import { binding } from '../binding';
import { crcOf } from '../engine/codec';
import type { Operation } from '../engine/operation';
import { encodeText } from '../text/charsets';
import { invalid } from './runtime/failure';
import { LongCallModel } from './runtime/long-call-model';
import { abortable } from './runtime/method-call';
import type { BinDataModel } from './support/bin-data';
import type { StringBuilderModel } from './support/string-builder';

export class ZipCrcModel extends LongCallModel {
  /** Of the data since `BeginStream`. */
  running = 0;
}

export function CalculateCrc(_crc: ZipCrcModel, bytes: Buffer): number {
  return binding().crc32(bytes, 0);
}

export function CrcBd(crc: ZipCrcModel, data: BinDataModel): number {
  return CalculateCrc(crc, data.bytes);
}

export function CrcString(crc: ZipCrcModel, text: string, charset: string): number {
  return CalculateCrc(crc, encodeText(text, charset));
}

export function CrcSb(crc: ZipCrcModel, builder: StringBuilderModel, charset: string): number {
  return CrcString(crc, builder.text, charset);
}

export function FileCrc(_crc: ZipCrcModel, path: string): Operation<number> {
  return abortable(crcOf({ input: { path } }));
}

export function BeginStream(crc: ZipCrcModel): void {
  crc.running = 0;
}

export function MoreData(crc: ZipCrcModel, bytes: Buffer): void {
  crc.running = binding().crc32(bytes, crc.running);
}

export function EndStream(crc: ZipCrcModel): number {
  return crc.running;
}

export function ToHex(_crc: ZipCrcModel, value: number): string {
  if (value < -(2 ** 31) || value >= 2 ** 32) throw invalid(`${value} does not fit in 32 bits`);
  return (value >>> 0).toString(16).toUpperCase().padStart(8, '0');
}
