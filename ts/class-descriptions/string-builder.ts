import type { ClassDescription } from './description';

export default {
  name: 'StringBuilder',
  doc: 'Text that can be changed in place. A failed call leaves it as it was.',
  module: 'support/string-builder',
  properties: {
    'readonly Length: int': 'The length of the text, counted as JavaScript counts it.',
  },
  methods: {
    'Append(text: string): status': 'Appends text.',
    'AppendBd(binData: BinData, charset: string, offset: int, numBytes: int): status':
      'Appends bytes read as text in a charset. A `numBytes` of 0 takes everything from `offset`.',
    'AppendEncoded(data: bytes, encoding: string): status':
      'Appends bytes in an encoding such as `base64` or `hex`.',
    'AppendInt(value: int): status': 'Appends an integer in decimal.',
    'AppendInt64(value: int): status': 'The same as `AppendInt`.',
    'AppendLine(text: string, crlf: boolean): status': 'Appends text and then CRLF or LF.',
    'AppendSb(sb: StringBuilder): status': 'Appends the text of another `StringBuilder`.',
    'Clear(): void': 'Removes the text.',
    'Contains(text: string, caseSensitive: boolean): boolean': 'Whether `text` occurs in it.',
    'ContentsEqual(text: string, caseSensitive: boolean): boolean': 'Whether it equals `text`.',
    'ContentsEqualSb(sb: StringBuilder, caseSensitive: boolean): boolean': 'Whether both hold the same text.',
    'Decode(encoding: string, charset: string): status':
      'Decodes the text from an encoding, and replaces it with those bytes read in a charset.',
    'DecodeAndAppend(text: string, encoding: string, charset: string): status':
      'Appends the bytes that encoded text stands for, read in a charset.',
    'Encode(encoding: string, charset: string): status': 'Replaces the text with what `GetEncoded` returns.',
    'EndsWith(text: string, caseSensitive: boolean): boolean': 'Whether it ends with `text`.',
    'GetAsString(): string!': 'The text.',
    'GetBetween(beginMark: string, endMark: string): string!':
      'The text between the first `beginMark` and the next `endMark`; empty if there is none.',
    'GetDecoded(encoding: string): bytes': 'The bytes that the text stands for in an encoding.',
    'GetEncoded(encoding: string, charset: string): string':
      'The bytes of the text in a charset, written in an encoding.',
    'GetHash(algorithm: string, encoding: string, charset: string): string':
      'A hash, such as `sha256`, of the bytes of the text in a charset.',
    'LoadFile(path: string, charset: string): status':
      'Replaces the text with that of a file. A byte order mark is dropped.',
    'Prepend(text: string): status': 'Inserts text at the start.',
    'RemoveCharsAt(startIndex: int, numChars: int): status':
      'Removes up to `numChars` characters from `startIndex`.',
    'Replace(text: string, replacement: string): count':
      'Replaces every occurrence of `text`, and returns how many there were.',
    'ReplaceFirst(text: string, replacement: string): boolean':
      'Replaces the first occurrence of `text`, and returns whether there was one.',
    'SetString(text: string): status': 'Replaces the text.',
    'Shorten(numChars: int): status': 'Removes up to `numChars` characters from the end.',
    'StartsWith(text: string, caseSensitive: boolean): boolean': 'Whether it starts with `text`.',
    'ToCRLF(): status': 'Changes every line end to CRLF.',
    'ToLF(): status': 'Changes every line end to LF.',
    'ToLowercase(): status': 'Changes the text to lower case.',
    'ToUppercase(): status': 'Changes the text to upper case.',
    'Trim(): status': 'Removes white space from both ends.',
    'WriteFile(path: string, charset: string, emitBom: boolean): status':
      'Writes the text to a file. An existing file is replaced only by a whole new one.',
  },
} satisfies ClassDescription;
