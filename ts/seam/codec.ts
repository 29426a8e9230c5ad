import {
  BORROWS_INPUT,
  bytesIn,
  bytesOut,
  choice,
  count,
  count32,
  defaulted,
  flag,
  handle,
  int,
  job,
  member,
  optional,
  rawText,
  record,
  text,
  time,
} from './description';
import { Input, OutputOptions } from './files';

export const headers = ['jobs/codec_session.h'];

export const Format = choice('codec::Format', {
  stored: 'Stored',
  deflate: 'Deflate',
  deflate64: 'Deflate64',
  zlib: 'Zlib',
  gzip: 'Gzip',
  bzip2: 'Bzip2',
  lzw: 'Lzw',
  zipLzma: 'Lzma',
  xz: 'Xz',
  zstd: 'Zstd',
  ppmd: 'Ppmd',
  zipXz: 'ZipXz',
  shrink: 'Shrink',
  implode: 'Implode',
  lzma: 'LzmaFile',
  lzip: 'Lzip',
});

export const GzipHeader = record(
  { name: text, comment: text, extra: rawText, modifiedSeconds: count32 },
  'codec::GzipHeader',
);

export const Tuning = record(
  {
    dictionary: defaulted(bytesIn),
    strategy: optional(int),
    windowBits: optional(int),
    memLevel: optional(int),
    zstdLevel: optional(int),
  },
  'codec::Tuning',
);

export const Coding = record(
  {
    format: optional(Format),
    decode: flag,
    level: defaulted(int),
    header: member('gzip', defaulted(GzipHeader)),
    tuning: defaulted(Tuning),
    size: optional(count),
    maxOutputSize: defaulted(count),
    maxDictionarySize: defaulted(count),
  },
  'jobs::Coding',
);

export const FileCipher = record({ mode: text, padding: int, key: bytesIn, iv: bytesIn });
export const TransformResult = record(
  { bytes: bytesOut, size: count, inputSize: count, modifiedSeconds: count32, warning: text },
  'jobs::TransformResult',
);

export const transform = job(
  {
    coding: Coding,
    input: Input,
    outputPath: optional(text),
    cipher: optional(FileCipher),
    restoreTime: defaulted(flag),
    modifiedMs: optional(time),
    output: defaulted(OutputOptions),
    inputMayGrow: defaulted(flag),
  },
  TransformResult,
  BORROWS_INPUT,
);
export const transformBytes = job(
  { coding: Coding, bytes: bytesIn },
  record({ bytes: bytesOut, warning: text }),
  BORROWS_INPUT,
);
export const crcOf = job({ input: Input }, count32, BORROWS_INPUT);

export const session = handle('codec', 'jobs::CodecSession');
export const openCodec = job({ coding: Coding }, session);
export const stepCodec = job(
  { session, input: bytesIn, inputEnded: flag },
  record({ output: bytesOut, used: count, hasMore: flag, warning: text }),
  BORROWS_INPUT,
);
export const flushCodec = job({ session, isFull: flag }, bytesOut);
