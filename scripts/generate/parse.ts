// Reads the descriptions in ts/class-descriptions/ into plain records.

import { readdirSync } from 'node:fs';
import path from 'node:path';
import type { ClassDescription, Members } from '../../ts/class-descriptions/description';
import { everyClass, longCallClass } from '../../ts/class-descriptions/shared';
import { type ResultType, resultType, type ValueType, valueType } from './types';

export const ROOT = path.join(__dirname, '..', '..');

export interface Member {
  name: string;
  doc: string;
  deprecated: boolean;
}

export interface Property extends Member {
  type: ValueType;
  readonly: boolean;
  /** As Markdown. Read-only properties have none. */
  initial: string | undefined;
}

export interface Parameter {
  name: string;
  type: ValueType;
  optional: boolean;
}

export interface Method extends Member {
  parameters: Parameter[];
  result: ResultType;
  hasTwin: boolean;
}

export interface ApiClass {
  name: string;
  doc: string;
  module: string;
  modelName: string;
  typeParameters: string;
  /** A base class is not exported and cannot be constructed. */
  isBase: boolean;
  base: ApiClass | undefined;
  properties: Property[];
  methods: Method[];
  events: Method[];
}

type Parts = Record<string, string | undefined>;

const PROPERTY = /^(?<flags>(?:(?:deprecated|readonly) )*)(?<name>\w+): (?<type>\w+)(?: = (?<initial>.+))?$/;
const METHOD = /^(?<flags>(?:(?:deprecated|async) )*)(?<name>\w+)\((?<list>.*)\): (?<type>\w+!?)$/;
const PARAMETER = /^(?<name>\w+)(?<optional>\?)?: (?<type>\w+)$/;

function match(pattern: RegExp, text: string): Parts {
  const parts = pattern.exec(text)?.groups;
  if (!parts) throw new Error(`ts/class-descriptions: cannot read the signature "${text}"`);
  return parts;
}

function parseMembers<Rest>(
  members: Members,
  pattern: RegExp,
  rest: (parts: Parts) => Rest,
): (Member & Rest)[] {
  return Object.entries(members)
    .map(([signature, doc]) => {
      const parts = match(pattern, signature);
      const { name = '', flags = '' } = parts;
      return { name, doc, deprecated: flags.includes('deprecated'), ...rest(parts) };
    })
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

function parseParameter(text: string): Parameter {
  const { name = '', type = '', optional } = match(PARAMETER, text);
  return { name, type: valueType(type), optional: optional !== undefined };
}

function parseMethods(members: Members = {}): Method[] {
  return parseMembers(members, METHOD, ({ flags = '', list, type = '' }) => ({
    parameters: list ? list.split(', ').map(parseParameter) : [],
    result: resultType(type),
    hasTwin: flags.includes('async'),
  }));
}

function showValue(value: unknown): string {
  if (value === '' || (value instanceof Uint8Array && value.length === 0)) return 'empty';
  return `\`${JSON.stringify(value)}\``;
}

function parseProperties(members: Members, model: Record<string, unknown>): Property[] {
  return parseMembers(members, PROPERTY, ({ name = '', flags = '', type = '', initial }) => {
    const readonly = flags.includes('readonly');
    return {
      type: valueType(type),
      readonly,
      initial: readonly ? undefined : (initial ?? showValue(model[name])),
    };
  });
}

function parseClass(description: ClassDescription, base?: ApiClass, baseModel?: string): ApiClass {
  const { name, doc, module, typeParameters = '', properties = {} } = description;
  const modelName = baseModel ?? `${name}Model`;
  const Model = require(path.join(ROOT, 'ts', 'classes', module))[modelName];
  if (!Model) throw new Error(`ts/classes/${module} does not export ${modelName}`);
  return {
    ...{ name, doc, module, modelName, typeParameters, base, isBase: baseModel !== undefined },
    properties: parseProperties(properties, new Model()),
    methods: parseMethods(description.methods),
    events: parseMethods(description.events),
  };
}

/** The base classes, then the others by file name. */
export function readApi(): ApiClass[] {
  const root = parseClass(everyClass, undefined, 'Model');
  const longCalls = parseClass(longCallClass, root, 'LongCallModel');
  const folder = path.join(ROOT, 'ts', 'class-descriptions');
  const classes = readdirSync(folder)
    .filter((file) => file.endsWith('.ts'))
    .sort()
    .flatMap((file): ClassDescription | [] => require(path.join(folder, file)).default ?? [])
    .map((description) => parseClass(description, description.longCalls ? longCalls : root));
  return [root, longCalls, ...classes];
}

export function parameterList({ parameters }: Method, side: 'input' | 'output' = 'input'): string {
  return parameters
    .map(({ name, type, optional }) => `${name}${optional ? '?' : ''}: ${type[side]}`)
    .join(', ');
}

export function exportedNames({ name }: ApiClass): string[] {
  return name.startsWith('Ck') ? [name] : [name, `Ck${name}`];
}
