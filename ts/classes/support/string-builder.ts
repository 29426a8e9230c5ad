import type { Operation } from '../../engine/operation';
import { decodeText, encodeText } from '../../text/charsets';
import { decodeBinary, encodeBinary } from '../../text/encodings';
import { toCrlf, toLf } from '../../text/line-endings';
import { invalid } from '../runtime/failure';
import { Model } from '../runtime/model';
import { type BinDataModel, hashOf } from './bin-data';
import { readText, writeText } from './text-file';

export class StringBuilderModel extends Model {
  text = '';

  get Length(): number {
    return this.text.length;
  }
}

type Builder = StringBuilderModel;

export function Append(builder: Builder, text: string): void {
  builder.text += text;
}

export function AppendBd(
  builder: Builder,
  data: BinDataModel,
  charset: string,
  offset: number,
  count: number,
): void {
  builder.text += decodeText(data.chunk(offset, count || data.NumBytes), charset);
}

export function AppendEncoded(builder: Builder, bytes: Buffer, encoding: string): void {
  builder.text += encodeBinary(bytes, encoding);
}

export function AppendInt(builder: Builder, value: number): void {
  builder.text += value;
}

export const AppendInt64 = AppendInt;

export function DecodeAndAppend(builder: Builder, text: string, encoding: string, charset: string): void {
  builder.text += decodeText(decodeBinary(text, encoding), charset);
}

export function AppendLine(builder: Builder, text: string, crlf: boolean): void {
  builder.text += text + (crlf ? '\r\n' : '\n');
}

export function AppendSb(builder: Builder, other: Builder): void {
  builder.text += other.text;
}

export function Prepend(builder: Builder, text: string): void {
  builder.text = text + builder.text;
}

export function SetString(builder: Builder, text: string): void {
  builder.text = text;
}

export function Clear(builder: Builder): void {
  builder.text = '';
}

// Upper case, because the lower case of a Greek sigma depends on where it stands.
function comparison(test: (whole: string, part: string) => boolean) {
  return (builder: Builder, text: string, caseSensitive: boolean): boolean =>
    caseSensitive ? test(builder.text, text) : test(builder.text.toUpperCase(), text.toUpperCase());
}

export const Contains = comparison((whole, part) => whole.includes(part));
export const ContentsEqual = comparison((whole, part) => whole === part);
export const StartsWith = comparison((whole, part) => whole.startsWith(part));
export const EndsWith = comparison((whole, part) => whole.endsWith(part));

export function ContentsEqualSb(builder: Builder, other: Builder, caseSensitive: boolean): boolean {
  return ContentsEqual(builder, other.text, caseSensitive);
}

export function GetAsString(builder: Builder): string {
  return builder.text;
}

export function GetBetween({ text }: Builder, beginMark: string, endMark: string): string {
  const begin = text.indexOf(beginMark);
  const end = begin < 0 ? -1 : text.indexOf(endMark, begin + beginMark.length);
  return end < 0 ? '' : text.slice(begin + beginMark.length, end);
}

export function GetHash(builder: Builder, algorithm: string, encoding: string, charset: string): string {
  return hashOf(encodeText(builder.text, charset), algorithm, encoding);
}

export function GetDecoded(builder: Builder, encoding: string): Buffer {
  return decodeBinary(builder.text, encoding);
}

export function GetEncoded(builder: Builder, encoding: string, charset: string): string {
  return encodeBinary(encodeText(builder.text, charset), encoding);
}

export function Decode(builder: Builder, encoding: string, charset: string): void {
  builder.text = decodeText(GetDecoded(builder, encoding), charset);
}

export function Encode(builder: Builder, encoding: string, charset: string): void {
  builder.text = GetEncoded(builder, encoding, charset);
}

export function Replace(builder: Builder, text: string, replacement: string): number {
  if (text === '') return 0;
  const parts = builder.text.split(text);
  builder.text = parts.join(replacement);
  return parts.length - 1;
}

export function ReplaceFirst(builder: Builder, text: string, replacement: string): boolean {
  if (text === '' || !builder.text.includes(text)) return false;
  builder.text = builder.text.replace(text, () => replacement);
  return true;
}

export function RemoveCharsAt(builder: Builder, start: number, count: number): void {
  const { text } = builder;
  if (count < 0) throw invalid(`the number of characters is negative: ${count}`);
  if (start < 0 || start > text.length)
    throw invalid(`index ${start} is outside the ${text.length} characters`);
  builder.text = text.slice(0, start) + text.slice(start + count);
}

export function Shorten(builder: Builder, count: number): void {
  RemoveCharsAt(builder, Math.max(0, builder.Length - count), count);
}

export function ToLowercase(builder: Builder): void {
  builder.text = builder.text.toLowerCase();
}

export function ToUppercase(builder: Builder): void {
  builder.text = builder.text.toUpperCase();
}

export function ToCRLF(builder: Builder): void {
  builder.text = toCrlf(builder.text);
}

export function ToLF(builder: Builder): void {
  builder.text = toLf(builder.text);
}

export function Trim(builder: Builder): void {
  builder.text = builder.text.trim();
}

export function* LoadFile(builder: Builder, path: string, charset: string): Operation<void> {
  builder.text = yield* readText(path, charset);
}

export function WriteFile(
  builder: Builder,
  path: string,
  charset: string,
  emitBom: boolean,
): Operation<void> {
  return writeText(path, builder.text, charset, emitBom);
}
