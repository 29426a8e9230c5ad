import type { ClassDescription } from './description';

export default {
  name: 'JsonObject',
  doc: 'A JSON object, for methods that take their options as one. A path looks like `a.b[0]."c.d"`.',
  module: 'support/json-object',
  properties: {
    'EmitCompact: boolean': 'Whether `Emit` writes one line; otherwise it indents.',
    'EmitCrLf: boolean': 'Whether indented text has CRLF line ends; otherwise LF.',
    'readonly Size: int': 'The number of members at the top level.',
  },
  methods: {
    'AppendBool(name: string, value: boolean): status': 'Sets a boolean member at the top level.',
    'AppendInt(name: string, value: int): status': 'Sets an integer member at the top level.',
    'AppendString(name: string, value: string): status': 'Sets a string member at the top level.',
    'BoolOf(path: string): boolean': 'Whether the value at a path is `true` or `"true"`.',
    'Delete(name: string): status': 'Removes a member from the top level. Fails if there is none.',
    'Emit(): string!': 'The object as JSON text.',
    'EmitSb(sb: StringBuilder): status': 'Appends what `Emit` returns to a `StringBuilder`.',
    'HasMember(path: string): boolean': 'Whether there is a value at a path.',
    'IntOf(path: string): int': 'The number, or numeric string, at a path, without its fraction.',
    'Load(json: string): status': 'Replaces the contents with a JSON object.',
    'StringOf(path: string): string': 'The string at a path; any other value as JSON text.',
    'UpdateBool(path: string, value: boolean): status':
      'Sets a boolean at a path, creating what leads to it.',
    'UpdateInt(path: string, value: int): status': 'Sets an integer at a path, creating what leads to it.',
    'UpdateString(path: string, value: string): status':
      'Sets a string at a path, creating what leads to it.',
  },
} satisfies ClassDescription;
