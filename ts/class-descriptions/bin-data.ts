import type { ClassDescription } from './description';

export default {
  name: 'BinData',
  doc: 'Bytes that can grow. It copies what it is given and what it returns, and a failed call leaves it as it was.',
  module: 'support/bin-data',
  properties: {
    'readonly NumBytes: int': 'The number of bytes held.',
  },
  methods: {
    'AppendBd(binData: BinData): status': 'Appends the bytes of another `BinData`.',
    'AppendBinary(data: bytes): status': 'Appends bytes.',
    'AppendBom(charset: string): status': 'Appends the byte order mark of a charset, if it has one.',
    'AppendByte(value: int): status': 'Appends one byte, from 0 to 255.',
    'AppendEncoded(text: string, encoding: string): status':
      'Appends the bytes that text in an encoding such as `base64` or `hex` stands for.',
    'AppendEncodedSb(sb: StringBuilder, encoding: string): status':
      '`AppendEncoded` for the text of a `StringBuilder`.',
    'AppendInt2(value: int, littleEndian: boolean): status':
      'Appends a signed or unsigned integer as two bytes.',
    'AppendInt4(value: int, littleEndian: boolean): status':
      'Appends a signed or unsigned integer as four bytes.',
    'AppendSb(sb: StringBuilder, charset: string): status':
      '`AppendString` for the text of a `StringBuilder`.',
    'AppendString(text: string, charset: string): status':
      'Appends text in a charset, without a byte order mark.',
    'Clear(): status': 'Removes all bytes.',
    'ContentsEqual(binData: BinData): boolean': 'Whether both hold the same bytes.',
    'FindString(text: string, startIndex: int, charset: string): count':
      'The first offset, from `startIndex` on, of the bytes of a text in a charset, or -1.',
    'GetBinary(): bytes!': 'A copy of the bytes.',
    'GetBinaryChunk(offset: int, numBytes: int): bytes': 'A copy of up to `numBytes` bytes from `offset`.',
    'GetByte(index: int): count': 'The byte at an index.',
    'GetEncoded(encoding: string): string': 'The bytes in an encoding such as `base64` or `hex`.',
    'GetEncodedChunk(offset: int, numBytes: int, encoding: string): string':
      'Up to `numBytes` bytes from `offset`, in an encoding.',
    'GetEncodedSb(encoding: string, sb: StringBuilder): status':
      'Appends the bytes, in an encoding, to a `StringBuilder`.',
    'GetHash(algorithm: string, encoding: string): string':
      'A hash of the bytes, such as `sha256` or `md5`, in an encoding.',
    'GetInt2(index: int, littleEndian: boolean): int': 'The two bytes at an index, as a signed integer.',
    'GetInt4(index: int, littleEndian: boolean): int': 'The four bytes at an index, as a signed integer.',
    'GetString(charset: string): string':
      'The bytes read as text in a charset. A byte order mark is dropped.',
    'GetTextChunk(offset: int, numBytes: int, charset: string): string':
      'Up to `numBytes` bytes from `offset`, read as text in a charset.',
    'GetUInt2(index: int, littleEndian: boolean): int': 'The two bytes at an index, as an unsigned integer.',
    'GetUInt4(index: int, littleEndian: boolean): int': 'The four bytes at an index, as an unsigned integer.',
    'IsValidUtf8(): boolean': 'Whether the bytes are valid UTF-8.',
    'LoadBinary(data: bytes): status': 'Replaces the contents with bytes.',
    'LoadEncoded(text: string, encoding: string): status':
      'Replaces the contents with the bytes that encoded text stands for.',
    'LoadFile(path: string): status': 'Replaces the contents with those of a file.',
    'RemoveChunk(offset: int, numBytes: int): status': 'Removes up to `numBytes` bytes from `offset`.',
    'SecureClear(): status': 'Overwrites the bytes with zeros and removes them.',
    'WriteAppendFile(path: string): status': 'Appends the bytes to a file, creating it if need be.',
    'WriteFile(path: string): status':
      'Writes the bytes to a file. An existing file is replaced only by a whole new one.',
  },
} satisfies ClassDescription;
