import type { ClassDescription, Members } from './description';

const CHUNKED = 'Follows `FirstChunk` and `LastChunk`.';

/** The Begin, More and End forms of a method. */
function stepwise(name: string, parameter: string, result: string): Members {
  return {
    [`deprecated async Begin${name}(${parameter}): ${result}`]: `As \`${name}\`, for the first chunk. Gives the output that is ready.`,
    [`deprecated async More${name}(${parameter}): ${result}`]: `Adds a chunk after \`Begin${name}\`. Gives the output that is ready.`,
    [`deprecated async End${name}(): ${result}`]: `Ends what \`Begin${name}\` began, and gives the rest of the output.`,
  };
}

export default {
  name: 'Compression',
  doc: 'Compresses bytes, text, files and streams with deflate, zlib, bzip2 or LZW, whole or in chunks.',
  module: 'compression',
  longCalls: true,
  properties: {
    'Algorithm: string':
      '`deflate` (raw), `zlib`, `bzip2` (a .bz2 stream), `xz`, `zstd` or `lzw` (a .Z stream).',
    'Charset: string': 'The charset of text before it is compressed. `ansi` is UTF-8 outside Windows.',
    'DeflateLevel: int': 'From 0 (stored) to 9 (smallest), for `deflate` and `zlib`.',
    'EncodingMode: string':
      'How the `ENC` methods write compressed bytes as text, such as `base64` or `hex`.',
    'FirstChunk: boolean': 'Whether the next chunk begins a sequence. Calls do not change it.',
    'LastChunk: boolean': 'Whether the next chunk ends its sequence. Calls do not change it.',
    'UncommonOptions: string':
      'Keywords, separated by commas. `Crypt2CompressHdr` puts a magic number and the size before the compressed data. Otherwise, with `AllowGrowingFile`, a file that grows while it is compressed is taken at the length it had, with a warning.',
  },
  methods: {
    'async CompressBd(data: BinData): status': 'Compresses `data` in place, whole.',
    'async CompressBd2(input: BinData, output: BinData): status': `Appends \`input\`, compressed, to \`output\`. ${CHUNKED}`,
    'async CompressBytes(data: bytes): bytes': `These bytes, compressed. ${CHUNKED}`,
    'async CompressBytesENC(data: bytes): string':
      'These bytes, compressed whole and written in `EncodingMode`.',
    'async CompressEncryptFile(cryptParams: JsonObject, sourcePath: string, destinationPath: string): status':
      '`CompressFile`, encrypted with AES under the key and IV in `cryptParams`.',
    'async CompressFile(sourcePath: string, destinationPath: string): status':
      'Compresses a file in constant memory. The destination is replaced whole or not at all.',
    'async CompressSb(builder: StringBuilder, output: BinData): status':
      '`CompressStr` for the text in `builder`.',
    'async CompressStr(text: string, output: BinData): status': `Appends a text, compressed, to \`output\`. ${CHUNKED}`,
    'async CompressStream(stream: Stream): status':
      "Compresses a stream's source into its sink, and closes that.",
    'async CompressString(text: string): bytes': `A text, compressed. ${CHUNKED}`,
    'async CompressStringENC(text: string): string':
      'A text, compressed whole and written in `EncodingMode`.',
    'async DecompressBd(data: BinData): status': 'Decompresses `data` in place, whole.',
    'async DecompressBd2(input: BinData, output: BinData): status': `Appends \`input\`, decompressed, to \`output\`. ${CHUNKED}`,
    'async DecompressBytes(data: bytes): bytes': `These bytes, decompressed. ${CHUNKED}`,
    'async DecompressBytesENC(encoded: string): bytes': 'The reverse of `CompressBytesENC`.',
    'async DecompressFile(sourcePath: string, destinationPath: string): status':
      'The reverse of `CompressFile`.',
    'async DecompressSb(input: BinData, builder: StringBuilder): status': `Appends \`input\`, decompressed, to \`builder\`. ${CHUNKED}`,
    'async DecompressStream(stream: Stream): status':
      "Decompresses a stream's source into its sink, and closes that.",
    'async DecompressString(data: bytes): string': `These bytes, decompressed and read as text. ${CHUNKED}`,
    'async DecompressStringENC(encoded: string): string': 'The reverse of `CompressStringENC`.',
    'async DecryptDecompressFile(cryptParams: JsonObject, sourcePath: string, destinationPath: string): status':
      'The reverse of `CompressEncryptFile`.',
    ...stepwise('CompressBytes', 'data: bytes', 'bytes'),
    ...stepwise('CompressBytesENC', 'data: bytes', 'string'),
    ...stepwise('CompressString', 'text: string', 'bytes'),
    ...stepwise('CompressStringENC', 'text: string', 'string'),
    ...stepwise('DecompressBytes', 'data: bytes', 'bytes'),
    ...stepwise('DecompressBytesENC', 'encoded: string', 'bytes'),
    ...stepwise('DecompressString', 'data: bytes', 'string'),
    ...stepwise('DecompressStringENC', 'encoded: string', 'string'),
    'deprecated UnlockComponent(code: string): status': 'Always succeeds: there is nothing to unlock.',
  },
} satisfies ClassDescription;
