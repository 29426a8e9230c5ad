import type { ClassDescription } from './description';

export default {
  name: 'ZipEntry',
  doc: 'One entry of a Zip. It stays valid when its Zip is written, and becomes a null entry when it is deleted or its Zip is closed.',
  module: 'zip/entry',
  longCalls: true,
  properties: {
    'Comment: string': "The entry's comment.",
    'readonly CompressedLength: number':
      'The size in the archive. Until the entry is written, its plain size.',
    'readonly CompressedLength64: number': 'The same as `CompressedLength`.',
    'readonly CompressedLengthStr: string': '`CompressedLength`, in decimal.',
    'CompressionLevel: int':
      'From 0 (stored) to 9. It cannot be changed for an entry that is compressed already.',
    'CompressionMethod: int':
      '0 stored, 8 deflate, 9 Deflate64, 12 bzip2, 14 LZMA, 93 zstd, 95 XZ, 98 PPMd. Changing it recompresses the entry at the next write.',
    'readonly Crc: number':
      'The CRC-32, unsigned. It is 0 for AE-2 entries and for files that have not been read yet.',
    'readonly EncryptionKeyLen: int': '128, 192 or 256 for an AES entry, else 0.',
    'readonly EntryID: int': 'A number that no other entry of this Zip has had.',
    'readonly EntryType: int':
      '0 in an archive, 1 a file on disk, 2 data in memory, 3 null, 4 a new directory.',
    'FileDateTimeStr: string': 'The modification time, in RFC 822 form and local time.',
    'FileName: string': "The name in the archive, with forward slashes. A directory's ends in one.",
    'readonly FileNameHex: string': 'The bytes of the name as stored, in hex.',
    'readonly IsAesEncrypted: boolean': 'Whether it is in an archive and encrypted with AES.',
    'readonly IsDirectory: boolean': 'Whether it is a directory.',
    'TextFlag: boolean': 'Whether it is marked as text. The mark changes no bytes.',
    'readonly UncompressedLength: number': 'The plain size.',
    'readonly UncompressedLength64: number': 'The same as `UncompressedLength`.',
    'readonly UncompressedLengthStr: string': '`UncompressedLength`, in decimal.',
  },
  methods: {
    'async Extract(dirPath: string): status': 'Extracts it below the directory, with its folders.',
    'async ExtractInto(dirPath: string): status':
      'Extracts it straight into the directory. Does nothing for a directory entry.',
    'async Inflate(): bytes': 'Its contents.',
    'async UnzipToBd(data: BinData): status': 'Appends its contents to `data`.',
    'async UnzipToString(lineEndingBehavior: int, charset: string): string':
      'Its contents as text. Line ends stay (0), or become LF (1) or CRLF (2).',
    'async UnzipToSb(lineEndingBehavior: int, charset: string, builder: StringBuilder): status':
      'Appends what `UnzipToString` gives to `builder`.',
    'async UnzipToStream(stream: Stream): status':
      'Writes its contents to `stream` and closes that for writing. As a task it needs no sink: read the stream meanwhile.',
    'Copy(): bytes': 'Its compressed bytes, verified and decrypted. It must be in an archive.',
    'CopyToBase64(): string': '`Copy`, in base64.',
    'CopyToHex(): string': '`Copy`, in hex.',
    'async AppendData(bytes: bytes): status': 'Loads its contents into memory and adds the bytes.',
    'async AppendString(text: string, charset: string): status':
      'Loads its contents into memory and adds the text.',
    'ReplaceData(bytes: bytes): status': 'Replaces its contents.',
    'ReplaceString(text: string, charset: string): status': 'Replaces its contents with text.',
    'SetDt(time: CkDateTime): void': 'Sets the modification time.',
    'GetNext(): status': 'Moves to the next entry. After the last, it stays and returns false.',
    'GetNextMatch(pattern: string): status': 'Moves to the next entry whose whole name matches.',
    'deprecated GetDt(): CkDateTime': 'The modification time.',
    'deprecated NextEntry(): ZipEntry': 'The next entry.',
    'deprecated NextMatchingEntry(pattern: string): ZipEntry': 'The next entry whose whole name matches.',
  },
} satisfies ClassDescription;
