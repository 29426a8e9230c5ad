import { splitLines } from '../../text/line-endings';
import { requireIndex } from '../runtime/failure';
import { Model } from '../runtime/model';

export class StringArrayModel extends Model {
  Trim = false;
  Unique = false;

  #items: string[];
  // Made when first needed, so that filling a unique list does not take quadratic time.
  #lookup: Set<string> | undefined;

  constructor(items: Iterable<string> = []) {
    super();
    this.#items = [...items];
  }

  get items(): readonly string[] {
    return this.#items;
  }

  set items(items: readonly string[]) {
    this.#items = [...items];
    this.#lookup = undefined;
  }

  get Count(): number {
    return this.#items.length;
  }

  get Length(): number {
    return this.Count;
  }

  has(text: string): boolean {
    this.#lookup ??= new Set(this.#items);
    return this.#lookup.has(text);
  }

  insert(index: number, text: string): void {
    const item = this.Trim ? text.trim() : text;
    if (this.Unique && this.has(item)) return;
    this.#items.splice(Math.max(index, 0), 0, item);
    this.#lookup?.add(item);
  }
}

export function Append(list: StringArrayModel, text: string): void {
  list.insert(list.Count, text);
}

export function InsertAt(list: StringArrayModel, index: number, text: string): void {
  list.insert(index, text);
}

export function LoadFromText(list: StringArrayModel, text: string): void {
  for (const line of splitLines(text)) if (list.Trim ? line.trim() : line) Append(list, line);
}

export function SplitAndAppend(list: StringArrayModel, text: string, boundary: string): void {
  if (text === '') return;
  for (const part of boundary ? text.split(boundary) : [text]) Append(list, part);
}

export function Clear(list: StringArrayModel): void {
  list.items = [];
}

export function Contains(list: StringArrayModel, text: string): boolean {
  return list.has(text);
}

export function Find(list: StringArrayModel, text: string, startIndex: number): number {
  return list.items.indexOf(text, Math.max(startIndex, 0));
}

export function GetString(list: StringArrayModel, index: number): string {
  return list.items[requireIndex(index, list.Count)] ?? '';
}

export function Remove(list: StringArrayModel, text: string): void {
  list.items = list.items.filter((item) => item !== text);
}

export function RemoveAt(list: StringArrayModel, index: number): void {
  list.items = list.items.toSpliced(requireIndex(index, list.Count), 1);
}

export function SaveToText(list: StringArrayModel): string {
  return list.items.join('\r\n');
}

export function Sort(list: StringArrayModel, ascending: boolean): void {
  const sorted = list.items.toSorted();
  list.items = ascending ? sorted : sorted.reverse();
}
