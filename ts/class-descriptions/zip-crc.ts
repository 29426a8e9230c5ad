import type { ClassDescription } from './description';

export default {
  name: 'ZipCrc',
  doc: 'The CRC-32 of ZIP and gzip, as an unsigned number.',
  module: 'zip-crc',
  longCalls: true,
  methods: {
    'BeginStream(): void': 'Starts a CRC over data that comes in chunks.',
    'CalculateCrc(data: bytes): int': 'The CRC of these bytes.',
    'CrcBd(data: BinData): int': 'The CRC of the bytes in `data`.',
    'CrcSb(builder: StringBuilder, charset: string): int':
      'The CRC of the text in `builder`, in this charset.',
    'CrcString(text: string, charset: string): int': 'The CRC of a text in this charset.',
    'EndStream(): int': 'The CRC of the chunks since `BeginStream`.',
    'async FileCrc(path: string): int':
      'The CRC of a file, read in constant memory. `LastMethodSuccess` tells a failure from a CRC of 0.',
    'MoreData(data: bytes): void': 'Adds a chunk to the CRC that `BeginStream` started.',
    'ToHex(crc: int): string': 'A signed or unsigned CRC as eight upper-case hex digits.',
  },
} satisfies ClassDescription;
