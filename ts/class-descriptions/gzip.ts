import type { ClassDescription } from './description';

export default {
  name: 'Gzip',
  doc: 'Writes and reads gzip, and extracts .tar.gz. An output file is replaced whole or not at all, and may be the input.',
  module: 'gzip',
  longCalls: true,
  properties: {
    'Comment: string': 'A comment for the header that the `Compress` methods write.',
    'CompressionLevel: int': 'From 0 (stored) to 9 (smallest).',
    'ExtraData: bytes': "The header's extra field, up to 65,535 bytes.",
    'Filename: string': "The name in the header. When it is empty, a source file's own name is used.",
    'LastModStr: string':
      'The time in the header, as an RFC 822 date. When it is empty, the time of the call is used.',
    'UseCurrentDate: boolean': 'Gives an uncompressed file the current time, not the one in the header.',
  },
  methods: {
    'async CompressBd(data: BinData): status': 'Compresses `data` in place.',
    'async CompressFile(sourcePath: string, destinationPath: string): status':
      'Compresses a file, on all cores and in constant memory.',
    'async CompressFile2(sourcePath: string, embeddedName: string, destinationPath: string): status':
      '`CompressFile`, with this name in the header.',
    'async CompressFileBd(path: string, data: BinData): status':
      'Replaces the contents of `data` with a file, compressed.',
    'async CompressFileToMem(path: string): bytes': 'A file, compressed.',
    'async CompressMemory(data: bytes): bytes': 'These bytes, compressed.',
    'async CompressMemToFile(data: bytes, destinationPath: string): status': 'Compresses bytes to a file.',
    'async CompressSb(builder: StringBuilder, charset: string, data: BinData): status':
      'Replaces the contents of `data` with what `CompressString` gives.',
    'async CompressString(text: string, charset: string): bytes': 'A text in this charset, compressed.',
    'CompressStringENC(text: string, charset: string, encoding: string): string':
      '`CompressString`, in an encoding such as `base64`.',
    'async CompressStringToFile(text: string, charset: string, destinationPath: string): status':
      'Compresses a text in this charset to a file.',
    'ExamineFile(path: string): boolean': 'Whether a file begins as gzip does.',
    'ExamineMemory(data: bytes): boolean': 'Whether these bytes begin as gzip does.',
    'IsGzip(data: BinData): boolean': 'Whether `data` begins as gzip does.',
    'SetDt(date: CkDateTime): status': 'Sets `LastModStr`.',
    'SetExtraData(encoded: string, encoding: string): status':
      'Sets `ExtraData` from text in an encoding such as `hex`.',
    'async UncompressBd(data: BinData): status': 'Uncompresses `data` in place.',
    'async UncompressBdToFile(data: BinData, destinationPath: string): status':
      'Uncompresses `data` to a file.',
    'async UncompressFile(sourcePath: string, destinationPath: string): status':
      'Uncompresses a file, in constant memory.',
    'async UncompressFileToMem(path: string): bytes': 'A file, uncompressed.',
    'async UncompressFileToString(path: string, charset: string): string':
      'A file, uncompressed and read as text in this charset.',
    'async UncompressMemory(data: bytes): bytes':
      'These bytes, uncompressed: all their members, without any junk that follows.',
    'async UncompressMemToFile(data: bytes, destinationPath: string): status':
      'Uncompresses bytes to a file.',
    'async UncompressString(data: bytes, charset: string): string':
      'These bytes, uncompressed and read as text in this charset.',
    'UncompressStringENC(encoded: string, charset: string, encoding: string): string':
      'The reverse of `CompressStringENC`.',
    'async UnTarGz(path: string, directory: string, noAbsolute: boolean): status':
      'Extracts a tar archive, always confined to `directory`. `LastErrorText` lists what it skipped.',
    'XfdlToXml(xfdl: string): string': 'The XML in a compressed XFDL form.',
    'deprecated Decode(encoded: string, encoding: string): bytes':
      'The bytes that a text in this encoding stands for.',
    'deprecated DeflateStringENC(text: string, charset: string, encoding: string): string':
      'As `CompressStringENC`, but raw deflate.',
    'deprecated Encode(data: bytes, encoding: string): string': 'These bytes as text in this encoding.',
    'deprecated GetDt(): CkDateTime': 'The time that the next header would get.',
    'deprecated InflateStringENC(encoded: string, charset: string, encoding: string): string':
      'The reverse of `DeflateStringENC`.',
    'deprecated IsUnlocked(): boolean': 'Always true: there is nothing to unlock.',
    'deprecated ReadFile(path: string): bytes': 'The bytes of a file, as they are.',
    'deprecated UnlockComponent(code: string): status': 'Always succeeds: there is nothing to unlock.',
    'deprecated WriteFile(path: string, data: bytes): status': 'Writes bytes to a file, as they are.',
  },
} satisfies ClassDescription;
