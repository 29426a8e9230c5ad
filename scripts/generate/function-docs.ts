// Emits docs/api/functions/: a page for each function of the promise API, one for its types, and an index.

import { type ApiFunction, type ApiType, type Field, readDeclarations } from './declarations';
import { code, page, table } from './markdown';

const SOURCE = 'ts/promises/api/';
const BASE_TYPES = ['CommonOptions', 'ExtractOptions', 'OwnerNumbers', 'PasswordOption', 'RestoreOptions'];
const CONVENTIONS = `Every function also fails with the system's own codes, such as \`ENOENT\`, and with \`ABORTED\` if it takes a
\`signal\`. [Promises and streams](../../promises-and-streams.md) has what they all share.`;

const asSentence = (clause: string): string =>
  clause.replace(/^when (.)/, (_, first: string) => first.toUpperCase()).replace(/\.?$/, '.');

class Pages {
  readonly #linked: Set<string>;

  constructor(private readonly types: ApiType[]) {
    this.#linked = new Set(types.map(({ name }) => name));
  }

  function({ name, doc, remarks, parameters, options, result, failures, example }: ApiFunction): string[] {
    const list = parameters
      .map((parameter) => `${parameter.name}${parameter.isOptional ? '?' : ''}`)
      .join(', ');
    const parameterRows = parameters
      .filter((parameter) => parameter.name !== 'options')
      .map((parameter) => [code(parameter.name), this.#type(parameter.type), parameter.doc]);
    return [
      `# ${name}(${list})`,
      doc,
      example,
      ...table('## Parameters', ['Name', 'Type', 'Description'], parameterRows),
      ...this.#fields('## Options', options?.fields ?? []),
      '## Result',
      `${this.#type(result.type)}. ${result.doc}`.trim(),
      ...table(
        '## Errors',
        ['Code', 'When'],
        failures.map((failure) => [code(failure.code), asSentence(failure.doc)]),
      ),
      ...(remarks ? ['## Notes', remarks] : []),
    ];
  }

  typeList(): string[] {
    const describe = ({ name, doc, fields, definition }: ApiType): string[] => [
      `## ${name}`,
      doc,
      ...(definition ? [this.#type(definition)] : this.#fields('', fields)),
    ];
    return ['# Types', ...this.types.flatMap(describe)];
  }

  #link(name: string): string {
    return `[${code(name)}](types.md#${name.toLowerCase()})`;
  }

  /** As code, with a link for each type of ours. */
  #type(text: string): string {
    const pieces = text.split(new RegExp(`\\b(${[...this.#linked].join('|')})\\b`));
    return pieces
      .map((piece, at) => (at % 2 === 1 ? this.#link(piece) : piece.replace(/\S.*\S|\S/, code)))
      .join('');
  }

  #fields(heading: string, fields: Field[]): string[] {
    const hasDefaults = fields.some(({ defaultValue }) => defaultValue);
    const rows = fields.map(({ name, type, doc, defaultValue = '' }) => [
      code(name),
      this.#type(type),
      ...(hasDefaults ? [defaultValue] : []),
      doc.replace(/\{@link (\w+)\}/g, (_, target: string) => this.#link(target)),
    ]);
    return table(heading, ['Name', 'Type', ...(hasDefaults ? ['Default'] : []), 'Description'], rows);
  }
}

const firstSentence = (doc: string): string => doc.replace(/\s+/g, ' ').replace(/\. .*/, '.');

/** What a reader would miss on the pages, as `owner: part`. */
function undocumented(functions: ApiFunction[], types: ApiType[]): string[] {
  const fieldParts = (fields: Field[]) => fields.map(({ name, doc }) => [name, doc]);
  const missing = (owner: string, parts: string[][]): string[] =>
    parts.filter(([, text]) => !text).map(([part]) => `${owner}: ${part}`);
  return [
    ...functions.flatMap(({ name, doc, example, result, parameters }) =>
      missing(name, [
        ['a description', doc],
        ['@example', example],
        ['@returns', result.doc],
        ...fieldParts(parameters),
      ]),
    ),
    ...types.flatMap(({ name, fields }) => missing(name, fieldParts(fields))),
  ];
}

/** The text of each page, by file name. */
export async function emitFunctionDocs(): Promise<Map<string, string>> {
  const { functions, types } = await readDeclarations();
  const gaps = undocumented(functions, types);
  if (gaps.length > 0) throw new Error(`${SOURCE} lacks TSDoc for:\n${gaps.join('\n')}`);
  // A function's options are on its own page, and a type that others only extend is spelt out in those.
  const optionTypes = new Set(functions.map(({ options }) => options?.type.split(' & ')[0]));
  const pages = new Pages(types.filter(({ name }) => !optionTypes.has(name) && !BASE_TYPES.includes(name)));
  const rows = functions.map(({ name, doc }) => [`[${code(name)}](${name}.md)`, firstSentence(doc)]);
  const index = [
    ...table('# Function reference', ['Function', 'Purpose'], rows),
    CONVENTIONS,
    'The [types](types.md) have a page of their own.',
  ];
  return new Map([
    ...functions.map((declared) => [`${declared.name}.md`, page(SOURCE, pages.function(declared))] as const),
    ['types.md', page(SOURCE, pages.typeList())],
    ['README.md', page(SOURCE, index)],
  ]);
}
