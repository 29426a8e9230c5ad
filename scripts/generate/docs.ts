// Emits docs/api/: a page for each class, and an index that holds the shared members.

import { code, page, table } from './markdown';
import { type ApiClass, exportedNames, type Member, type Method, parameterList } from './parse';

const SOURCE = 'ts/class-descriptions/';

const CONVENTIONS = `A method reports failure by its result and leaves the cause in \`LastErrorText\`. An argument or
property value of the wrong type throws a \`TypeError\`, and what an event handler throws is rethrown.

A method marked **Async** has a twin, such as \`UnzipAsync\` for \`Unzip\`, that takes the same arguments and returns a
[Task](Task.md). While a task is live, or from inside a handler, other methods of its object fail with \`BUSY\`.`;

const describe = ({ doc, deprecated }: Member): string => (deprecated ? `Deprecated. ${doc}` : doc);
const signature = (method: Method, side?: 'output'): string =>
  `${method.name}(${parameterList(method, side)})`;

function methodRow(method: Method): string[] {
  const { declared, failure } = method.result;
  const doc = describe(method) + (method.hasTwin ? ' **Async**' : '');
  return [code(signature(method)), code(declared), failure ? code(failure) : '', doc];
}

function memberTables({ properties, methods, events }: ApiClass, level: string): string[] {
  const propertyRows = properties.map((property) => [
    code(property.name),
    code(property.type.output),
    property.initial ?? 'read-only',
    describe(property),
  ]);
  const eventRows = events.map((event) => [code(signature(event, 'output')), describe(event)]);
  return [
    ...table(`${level} Properties`, ['Name', 'Type', 'Default', 'Description'], propertyRows),
    ...table(`${level} Methods`, ['Method', 'Returns', 'On failure', 'Description'], methods.map(methodRow)),
    ...table(`${level} Events`, ['Handler', 'Description'], eventRows),
  ];
}

function baseLinks({ base }: ApiClass): string[] {
  return base ? [...baseLinks(base), `[${base.name}](README.md#${base.name.toLowerCase()})`] : [];
}

function classPage(owner: ApiClass): string[] {
  const names = exportedNames(owner).map(code).join(' and ');
  const summary = `Exported as ${names}. It also has the members of ${baseLinks(owner).join(' and ')}.`;
  return [`# ${owner.name}`, owner.doc, summary, ...memberTables(owner, '##')];
}

function indexPage(classes: ApiClass[], bases: ApiClass[]): string[] {
  const rows = classes.map(({ name, doc }) => [`[${name}](${name}.md)`, doc]);
  return [
    '# Class reference',
    'The promise API has [its own reference](functions/README.md).',
    CONVENTIONS,
    ...table('## Classes', ['Class', 'Purpose'], rows),
    ...bases.flatMap((base) => [`## ${base.name}`, base.doc, ...memberTables(base, '###')]),
  ];
}

/** The text of each page, by file name. */
export function emitDocs(api: ApiClass[]): Map<string, string> {
  const classes = api.filter((owner) => !owner.isBase);
  const bases = api.filter((owner) => owner.isBase);
  const pages = new Map(classes.map((owner) => [`${owner.name}.md`, page(SOURCE, classPage(owner))]));
  return pages.set('README.md', page(SOURCE, indexPage(classes, bases)));
}
