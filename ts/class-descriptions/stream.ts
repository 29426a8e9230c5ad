import type { ClassDescription } from './description';

const REASONS = '0 none, 1 timeout, 2 aborted, 3 the stream has ended, 4 another failure, 5 out of memory.';

export default {
  name: 'Stream',
  doc: 'Carries bytes from a source to a sink. Without a source the program writes to it; without a sink the program reads from it.',
  module: 'stream',
  longCalls: true,
  properties: {
    'readonly CanRead: boolean': 'False when it has a sink but no source.',
    'readonly CanWrite: boolean': 'False when it has a source but no sink.',
    'readonly DataAvailable: boolean': 'Whether bytes are sure to be ready for reading.',
    'DefaultChunkSize: int':
      'How much one read takes from a file or from bytes, up to 64 MiB. 0 restores the default.',
    'readonly EndOfStream: boolean':
      'Whether everything has been read, or a read has returned the failure of the stream.',
    'readonly IsWriteClosed: boolean': 'Whether it takes no more writes.',
    'Length: int': 'The size of the source, or -1 if that is not known. Setting it gives progress a total.',
    'Length32: int': '`Length`, or -1 from 2 GiB up.',
    'readonly NumReceived: int': 'The bytes taken from the source so far.',
    'readonly NumSent: int': 'The bytes given to the sink so far.',
    'readonly ReadFailReason: int': `Why the last read failed or stopped short: ${REASONS}`,
    'ReadTimeoutMs: int': 'How long a read waits while no bytes arrive; 0 does not wait.',
    'SinkFile: string': 'A file as the sink, before any other. It is opened by the first write.',
    'SinkFileAppend: boolean': 'Adds to the end of `SinkFile`, keeping what it holds.',
    'SourceFile: string': 'A file as the source, before any other. It is opened by the first read.',
    'SourceFilePart: int': 'Which part of `SourceFile` is the source, counting from 0.',
    'SourceFilePartSize: int': 'The size of each part of `SourceFile`; 0 for the whole file.',
    'StringBom: boolean':
      'Puts a BOM before the text of `SetSourceString`, and before text that is the first thing written.',
    'StringCharset: string': 'The charset of the text that is read and written.',
    'readonly WriteFailReason: int': `Why the last write failed: ${REASONS}`,
    'WriteTimeoutMs: int': 'How long a write waits for room; 0 does not wait.',
  },
  methods: {
    'async ReadBd(data: BinData): status': 'Appends what `ReadBytes` gives to `data`.',
    'async ReadBytes(): bytes':
      'The bytes that are ready, after waiting for some. It gives none if the stream ends meanwhile.',
    'async ReadBytesENC(encoding: string): string': '`ReadBytes`, in an encoding such as `base64`.',
    'async ReadNBytes(count: int): bytes':
      'Exactly `count` bytes, or all that is left with `ReadFailReason` 3.',
    'async ReadNBytesENC(count: int, encoding: string): string':
      '`ReadNBytes`, in an encoding such as `base64`.',
    'async ReadSb(builder: StringBuilder): status': 'Appends what `ReadString` gives to `builder`.',
    'async ReadString(): string': 'The whole characters that are ready, after waiting for some.',
    'async ReadToCRLF(): string': '`ReadUntilMatch` for a CRLF.',
    'async ReadUntilMatch(match: string): string':
      'The text up to and including `match`, or all that is left with `ReadFailReason` 3.',
    'Reset(): void':
      'Closes its files and starts afresh. File properties stay; other sources and sinks are dropped.',
    'async RunStream(): status': 'Copies the source to the sink, and closes that.',
    'SetSinkStream(stream: Stream): status': 'Makes what reaches this sink the source of `stream`.',
    'SetSourceBytes(data: bytes): status': 'Makes a copy of these bytes the source.',
    'SetSourceStream(stream: Stream): status': 'Makes what reaches the sink of `stream` this source.',
    'SetSourceString(text: string, charset: string): status': 'Makes a text in this charset the source.',
    'async WriteBd(data: BinData): status': 'Writes the bytes in `data`.',
    'async WriteByte(value: int): status': 'Writes one byte, from 0 to 255.',
    'async WriteBytes(data: bytes): status': 'Writes all of these bytes or, after a timeout, none.',
    'async WriteBytesENC(encoded: string, encoding: string): status':
      'Writes the bytes that a text in this encoding stands for.',
    'WriteClose(): status': 'Says that nothing more will be written.',
    'async WriteSb(builder: StringBuilder): status': 'Writes the text in `builder`.',
    'async WriteString(text: string): status': 'Writes a text in `StringCharset`.',
  },
  events: {
    'OnBinaryData(data: bytes): void':
      'Raised with the bytes that go to the sink, or that the program reads from the source.',
    'OnTextData(text: string): void':
      'As `OnBinaryData`, with text in `StringCharset`. Reading bytes does not raise it.',
  },
} satisfies ClassDescription;
