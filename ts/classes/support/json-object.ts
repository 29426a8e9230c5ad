// It may hold keys, so no message quotes a value, or the text given to Load.

import { toCrlf } from '../../text/line-endings';
import { invalid } from '../runtime/failure';
import { note } from '../runtime/method-call';
import { Model } from '../runtime/model';
import type { StringBuilderModel } from './string-builder';

export type Json = string | number | boolean | null | Json[] | JsonMembers;
export type JsonMembers = { [name: string]: Json };
type Key = string | number;

const PATH_PART = /(?:^|(?<!^)\.)(?:"([^"]*)"|([^.["]+))|\[(\d+)\]/gy;

const isMembers = (value: Json | undefined): value is JsonMembers =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function parsePath(path: string): Key[] {
  const parts = [...path.matchAll(PATH_PART)];
  if (path === '' || parts.map(([text]) => text).join('') !== path)
    throw invalid(`"${path}" is not a JSON path`);
  return parts.map(([, quoted, name, index]) => quoted ?? name ?? Number(index));
}

function child(parent: Json | undefined, key: Key): Json | undefined {
  if (typeof key === 'number') return Array.isArray(parent) ? parent[key] : undefined;
  return isMembers(parent) && Object.hasOwn(parent, key) ? parent[key] : undefined;
}

/** `parent` with `value` at `keys` below it. Nothing changes unless the whole path can be made. */
function withValue(parent: Json | undefined, [key, ...rest]: Key[], value: Json): Json {
  if (key === undefined) return value;
  const container = parent ?? (typeof key === 'number' ? [] : {});
  const fits =
    typeof key === 'number' ? Array.isArray(container) && key <= container.length : isMembers(container);
  if (!fits) throw invalid(`the path cannot be made: there is no place for "${key}"`);
  const member = withValue(child(container, key), rest, value);
  // Plain assignment would treat `__proto__` specially.
  return Object.defineProperty(container, key, {
    value: member,
    enumerable: true,
    writable: true,
    configurable: true,
  });
}

export class JsonObjectModel extends Model {
  EmitCompact = true;
  EmitCrLf = true;
  members: JsonMembers = {};

  get Size(): number {
    return Object.keys(this.members).length;
  }

  find(path: string): Json | undefined {
    return parsePath(path).reduce<Json | undefined>(child, this.members);
  }
}

function valueAt(json: JsonObjectModel, path: string): Json {
  const value = json.find(path);
  if (value === undefined) throw invalid(`there is no member "${path}"`);
  return value;
}

function append(json: JsonObjectModel, name: string, value: Json): void {
  withValue(json.members, [name], value);
}

function update(json: JsonObjectModel, path: string, value: Json): void {
  withValue(json.members, parsePath(path), value);
}

export {
  append as AppendBool,
  append as AppendInt,
  append as AppendString,
  update as UpdateBool,
  update as UpdateInt,
  update as UpdateString,
};

export function HasMember(json: JsonObjectModel, path: string): boolean {
  return json.find(path) !== undefined;
}

export function BoolOf(json: JsonObjectModel, path: string): boolean {
  const value = valueAt(json, path);
  return value === true || value === 'true';
}

export function IntOf(json: JsonObjectModel, path: string): number {
  const value = valueAt(json, path);
  const number = typeof value === 'string' && value.trim() ? Number(value) : value;
  if (typeof number !== 'number' || !Number.isFinite(number))
    throw invalid(`the member "${path}" is not a number`);
  return Math.trunc(number) || 0;
}

export function StringOf(json: JsonObjectModel, path: string): string {
  const value = valueAt(json, path);
  return typeof value === 'string' ? value : JSON.stringify(value);
}

export function Delete(json: JsonObjectModel, name: string): void {
  if (!Object.hasOwn(json.members, name)) throw invalid(`there is no member "${name}"`);
  delete json.members[name];
}

export function Emit(json: JsonObjectModel): string {
  if (json.EmitCompact) return JSON.stringify(json.members);
  const text = `${JSON.stringify(json.members, null, 2)}\n`;
  return json.EmitCrLf ? toCrlf(text) : text;
}

export function EmitSb(json: JsonObjectModel, builder: StringBuilderModel): void {
  builder.text += Emit(json);
}

function hasInexactNumber(root: Json): boolean {
  const values = [root];
  for (const value of values) {
    if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) return true;
    if (typeof value === 'object' && value) for (const member of Object.values(value)) values.push(member);
  }
  return false;
}

function parse(text: string): Json {
  try {
    return JSON.parse(text) as Json;
  } catch (error) {
    const position = / at position \d+/.exec((error as Error).message)?.[0] ?? '';
    throw invalid(`the text is not valid JSON${position}`);
  }
}

export function Load(json: JsonObjectModel, text: string): void {
  const value = parse(text.replace(/^\ufeff/, ''));
  if (!isMembers(value)) throw invalid('the JSON text is not an object');
  if (hasInexactNumber(value)) note('warning', 'a number beyond 2^53 may have been rounded');
  json.members = value;
}
