// Reads the promise API's declarations and their TSDoc, through the compiler.

import path from 'node:path';
import type { Node } from 'typescript/ast' with { 'resolution-mode': 'import' };
import type { Checker, Symbol as Declared, Type } from 'typescript/sync' with { 'resolution-mode': 'import' };
import { ROOT } from './parse';

export interface Field {
  /** A method's has its parameters. */
  name: string;
  type: string;
  isOptional: boolean;
  doc: string;
  defaultValue: string | undefined;
}

export interface ApiFunction {
  name: string;
  doc: string;
  /** The finer rules, from `@remarks`. */
  remarks: string;
  parameters: Field[];
  /** The type of `options`, and its fields. */
  options: { type: string; fields: Field[] } | undefined;
  result: { type: string; doc: string };
  failures: { code: string; doc: string }[];
  example: string;
}

/** An interface has fields, and any other type a definition. */
export interface ApiType {
  name: string;
  doc: string;
  fields: Field[];
  definition: string | undefined;
}

/** What we need of a node of the syntax tree. */
interface Syntax {
  getText(): string;
  name?: Syntax;
  type?: Syntax;
  questionToken?: unknown;
  postfixToken?: unknown;
  parameters?: readonly Syntax[];
}

const oneLine = (text: string): string => text.replace(/\s+/g, ' ').trim();

/** As a user would write it: an option's type need not say that it may be left out. */
function typeText(node: Syntax | undefined, isOptional = false): string {
  const text = oneLine(node?.getText() ?? '')
    .replaceAll('PlainBuffer', 'Buffer')
    .replace(/^\| /, '');
  return isOptional ? text.replace(/ \| undefined$/, '').replace(/^\((\(.*)\)$/, '$1') : text;
}

class Declarations {
  constructor(private readonly checker: Checker) {}

  function(symbol: Declared): ApiFunction {
    const { name } = symbol;
    const { parameters = [], type } = this.#syntaxOf(symbol);
    const described = new Map(this.#tags(symbol, 'param').map(firstWordApart));
    const [example = ''] = this.#tags(symbol, 'example');
    const options = parameters.find((parameter) => parameter.name?.getText() === 'options');
    return {
      name,
      doc: this.#docOf(symbol),
      remarks: this.#tags(symbol, 'remarks').join('\n\n').trim(),
      parameters: parameters.map((parameter) => {
        const key = parameter.name?.getText() ?? '';
        const isOptional = !!parameter.questionToken;
        return {
          name: key,
          type: typeText(parameter.type),
          isOptional,
          doc: described.get(key) ?? '',
          defaultValue: undefined,
        };
      }),
      options: options && { type: typeText(options.type), fields: this.#fieldsOf(this.#typeAt(options)) },
      result: { type: typeText(type), doc: oneLine(this.#tags(symbol, 'returns').join(' ')) },
      failures: this.#tags(symbol, 'throws')
        .map(firstWordApart)
        .map(([code, doc]) => ({ code, doc })),
      example: example.trim(),
    };
  }

  type(symbol: Declared, expand: (type: Type) => string): ApiType {
    const type = this.checker.getDeclaredTypeOfSymbol(symbol);
    const written = this.#syntaxOf(symbol).type;
    // A type that is computed, as from the table of codecs, tells a reader nothing until it is worked out.
    const definition =
      written && (/CodecWith|FormatName|ForTar/.test(written.getText()) ? expand(type) : typeText(written));
    return {
      name: symbol.name,
      doc: this.#docOf(symbol),
      fields: definition ? [] : this.#fieldsOf(type),
      definition,
    };
  }

  #typeAt(node: Syntax): Type {
    const type = this.checker.getTypeAtLocation(node as Node);
    return this.checker.getNonNullableType(type);
  }

  /** Those that it inherits from Node's own types are left out. */
  #fieldsOf(type: Type): Field[] {
    const isOurs = ({ declarations }: Declared): boolean =>
      declarations[0]?.path.includes('node_modules') === false;
    return this.checker
      .getPropertiesOfType(type)
      .filter(isOurs)
      .map((symbol) => {
        const syntax = this.#syntaxOf(symbol);
        const isOptional = !!syntax.postfixToken;
        const parameters = syntax.parameters?.map(
          (parameter) => `${parameter.name?.getText()}${parameter.questionToken ? '?' : ''}`,
        );
        const optionsType = syntax.parameters?.find(
          (parameter) => parameter.name?.getText() === 'options',
        )?.type;
        const notes = [
          ...(optionsType ? [`Its options are {@link ${typeText(optionsType)}}.`] : []),
          ...this.#tags(symbol, 'throws')
            .map(firstWordApart)
            .map(([code, doc]) => `It fails with \`${code}\` ${doc.replace(/\.?$/, '.')}`),
        ];
        return {
          name: parameters ? `${symbol.name}(${parameters.join(', ')})` : symbol.name,
          type: typeText(syntax.type, isOptional),
          isOptional,
          doc: oneLine([this.#docOf(symbol), ...notes].join(' ')),
          defaultValue: this.#tags(symbol, 'defaultValue').map(oneLine)[0],
        };
      });
  }

  #syntaxOf({ declarations, name }: Declared): Syntax {
    const node = declarations[0]?.resolve();
    if (!node) throw new Error(`ts/promises/api: ${name} has no declaration`);
    return node as Syntax;
  }

  #docOf(symbol: Declared): string {
    return this.checker.getDocumentationCommentOfSymbol(symbol).trim();
  }

  #tags(symbol: Declared, wanted: string): string[] {
    return this.checker
      .getJsDocTagsOfSymbol(symbol)
      .flatMap(({ name, text = '' }) => (name === wanted ? text : []));
  }
}

function firstWordApart(text: string): [string, string] {
  const [, first = '', rest = ''] = /^(\S+)(?: -)? ?(.*)$/.exec(oneLine(text)) ?? [];
  return [first, rest];
}

export async function readDeclarations(): Promise<{ functions: ApiFunction[]; types: ApiType[] }> {
  const { API, SymbolFlags, TypeFormatFlags } = await import('typescript/sync');
  const api = new API({ cwd: ROOT });
  try {
    const entry = path.join(ROOT, 'ts/promises/index.ts');
    const { options } = api.parseConfigFile(path.join(ROOT, 'tsconfig.json'));
    const { checker } = api.createProgram([entry], options as never).getProject();
    const exportsOf = (file: string): Declared[] => {
      const module = checker.getSymbolOfSourceFile(file);
      return module ? [...checker.getExportsOfModule(module)] : [];
    };
    // The package does not export the types of this file, but the options refer to them.
    const exported = [entry, path.join(ROOT, 'ts/promises/api/metadata-types.ts')]
      .flatMap(exportsOf)
      .sort((a, b) => a.name.localeCompare(b.name, 'en'));
    const isFunction = ({ flags }: Declared): boolean => (flags & SymbolFlags.Function) !== 0;
    const expand = (type: Type): string =>
      (type.isUnionType() ? type.getTypes() : [type])
        .map((member) =>
          checker.typeToString(member, undefined, TypeFormatFlags.NoTruncation).replaceAll('"', "'"),
        )
        .join(' | ');
    const declarations = new Declarations(checker);
    return {
      functions: exported.filter(isFunction).map((symbol) => declarations.function(symbol)),
      types: exported
        .filter((symbol) => !isFunction(symbol))
        .map((symbol) => declarations.type(symbol, expand)),
    };
  } finally {
    api.close();
  }
}
