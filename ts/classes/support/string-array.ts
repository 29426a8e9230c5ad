import { BlockList } from '../../base/block-list';
import type { Operation } from '../../engine/operation';
import { splitLines } from '../../text/line-endings';
import { requireIndex } from '../runtime/failure';
import { Model } from '../runtime/model';
import { wildcard } from '../zip/wildcard';
import { readText, writeText } from './text-file';

export { LoadTaskResult } from '../runtime/task-loading';

export class StringArrayModel extends Model {
  Trim = false;
  Unique = false;

  #list: BlockList<string>;
  // How often each string occurs. Made when first needed, so that filling a unique list is not quadratic.
  #counts: Map<string, number> | undefined;

  constructor(items: Iterable<string> = []) {
    super();
    this.#list = BlockList.of(items);
  }

  /** A copy. */
  get items(): readonly string[] {
    return this.#list.toArray();
  }

  set items(items: readonly string[]) {
    this.#list = BlockList.of(items);
    this.#counts = undefined;
  }

  get Count(): number {
    return this.#list.length;
  }

  get Length(): number {
    return this.Count;
  }

  at(index: number): string {
    return this.#list.at(requireIndex(index, this.Count)) as string;
  }

  has(text: string): boolean {
    if (!this.#counts) {
      this.#counts = new Map();
      for (const item of this.items) this.#count(item, 1);
    }
    return this.#counts.has(text);
  }

  firstMatch(matches: (item: string) => boolean, from: number): number {
    return this.#list.findIndex(matches, Math.max(from, 0));
  }

  insert(index: number, text: string): void {
    const item = this.Trim ? text.trim() : text;
    if (this.Unique && this.has(item)) return;
    this.#list.insert(Math.min(Math.max(index, 0), this.Count), item);
    this.#count(item, 1);
  }

  removeAt(index: number): string {
    const item = this.at(index);
    this.#list.removeAt(index);
    this.#count(item, -1);
    return item;
  }

  #count(item: string, change: number): void {
    const count = (this.#counts?.get(item) ?? 0) + change;
    if (count > 0) this.#counts?.set(item, count);
    else this.#counts?.delete(item);
  }
}

type List = StringArrayModel;

export function Append(list: List, text: string): void {
  list.insert(list.Count, text);
}

export function Prepend(list: List, text: string): void {
  list.insert(0, text);
}

export function InsertAt(list: List, index: number, text: string): void {
  list.insert(index, text);
}

export function ReplaceAt(list: List, index: number, text: string): void {
  list.removeAt(index);
  list.insert(index, text);
}

export function LoadFromText(list: List, text: string): void {
  for (const line of splitLines(text)) if (list.Trim ? line.trim() : line) Append(list, line);
}

export function SplitAndAppend(list: List, text: string, boundary: string): void {
  if (text === '') return;
  for (const part of boundary ? text.split(boundary) : [text]) Append(list, part);
}

export function Union(list: List, other: List): void {
  for (const item of other.items) if (!list.has(list.Trim ? item.trim() : item)) Append(list, item);
}

export function Contains(list: List, text: string): boolean {
  return list.has(text);
}

export function Find(list: List, text: string, startIndex: number): number {
  return list.firstMatch((item) => item === text, startIndex);
}

export function FindFirstMatch(list: List, pattern: string, startIndex: number): number {
  return list.firstMatch(wildcard(pattern, true), startIndex);
}

export function GetString(list: List, index: number): string {
  return list.at(index);
}

export const StrAt = GetString;

export function GetStringLen(list: List, index: number): number {
  return list.at(index).length;
}

export function LastString(list: List): string {
  return list.at(list.Count - 1);
}

export function Pop(list: List): string {
  return list.removeAt(list.Count - 1);
}

export function RemoveAt(list: List, index: number): void {
  list.removeAt(index);
}

export function Remove(list: List, text: string): void {
  for (let index = 0; list.has(text); list.removeAt(index)) index = Find(list, text, index);
}

export function Subtract(list: List, other: List): void {
  list.items = list.items.filter((item) => !other.has(item));
}

export function Clear(list: List): void {
  list.items = [];
}

export function Sort(list: List, ascending: boolean): void {
  const sorted = list.items.toSorted();
  list.items = ascending ? sorted : sorted.reverse();
}

export function SaveToText(list: List): string {
  return list.items.join('\r\n');
}

export function* LoadFromFile2(list: List, path: string, charset: string): Operation<void> {
  LoadFromText(list, yield* readText(path, charset));
}

export function LoadFromFile(list: List, path: string): Operation<void> {
  return LoadFromFile2(list, path, 'ansi');
}

export function SaveToFile2(list: List, path: string, charset: string): Operation<void> {
  return writeText(path, SaveToText(list), charset);
}

export function SaveToFile(list: List, path: string): Operation<void> {
  return SaveToFile2(list, path, 'ansi');
}

export function SaveNthToFile(list: List, index: number, path: string): Operation<void> {
  return writeText(path, list.at(index), 'ansi');
}
