import type { ClassDescription } from './description';

const SIZES = 'path: string, compressedSize: number, size: number, isDirectory: boolean';

export default {
  name: 'Zip',
  doc: 'A ZIP archive: a list of entries to add to, edit, write and extract. Only the `Write…` methods and `QuickAppend` change a file.',
  module: 'zip',
  longCalls: true,
  properties: {
    'AppendFromDir: string':
      'The directory that relative paths and patterns start from. It is left out of the stored names.',
    'AutoRun: string': 'The entry that a self-extractor starts after extracting.',
    'AutoRunParams: string': 'The command line for `AutoRun`. The option `-ap` replaces it.',
    'AutoTemp: boolean': 'Makes a self-extractor extract into a new temporary directory.',
    'CaseSensitive: boolean': 'Whether patterns and lookups by name tell upper case from lower.',
    'ClearArchiveAttribute: boolean':
      'On Windows, clears the archive attribute of each file once it has been written into the archive.',
    'ClearReadOnlyAttr: boolean': 'Makes extracted files writable by their owner.',
    'Comment: string': 'The comment of the whole archive.',
    'DecryptPassword: string': 'The password for reading encrypted entries.',
    'DiscardPaths: boolean': 'Stores files from disk under their base names, with no directory entries.',
    'EncryptKeyLength: int': 'The AES key length: 128, 192 or 256. Opening an AES archive sets it.',
    'EncryptPassword: string':
      'The password for writing. It takes effect with `Encryption` or `PasswordProtect`.',
    'Encryption: int': '4 for WinZip AES, 0 for none. Opening an archive sets it.',
    'ExeDefaultDir: string':
      'The destination that a self-extractor proposes. `%NAME%` is an environment variable.',
    'ExeFinishNotifier: boolean': 'Makes a self-extractor say when it has finished extracting.',
    'ExeIconFile: string': 'An .ico file, for the icon of a Windows self-extractor.',
    'ExeNoInterface: boolean': 'Makes a self-extractor start at once, without its main dialog.',
    'ExePlatform: string': 'Where a self-extractor runs: `win32` or `linux`.',
    'ExeSilentProgress: boolean': 'Shows a progress dialog when `ExeNoInterface` is true.',
    'ExeTitle: string': "The title of a self-extractor's main dialog.",
    'ExeUnzipCaption: string': "The text in a self-extractor's main dialog.",
    'ExeUnzipDir: string': 'A fixed destination for a self-extractor. `%NAME%` is an environment variable.',
    'ExeWaitForSetup: boolean': 'Makes a self-extractor wait for `AutoRun` and exit with its code.',
    'ExeXmlConfig: string':
      "A self-extractor's parameters, as the children of `<SfxConfig>`. Faulty XML fails the next write.",
    'readonly FileCount: int': 'The number of entries that are not directories.',
    'FileName: string': 'The file that `WriteZip` writes.',
    'readonly HasZipFormatErrors: boolean':
      'Whether the archive had faults that were tolerated. The log of the opening call lists them.',
    'IgnoreAccessDenied: boolean':
      'Skips, and lists in the log, files that may not be read or created. Otherwise they fail the call.',
    'MaxDate: string': 'Files modified after this ISO 8601 time are neither added nor extracted.',
    'MaxUncompressSize: int': 'Entries of more bytes than this are not extracted; 0 for no limit.',
    'MinDate: string': 'Files modified before this ISO 8601 time are neither added nor extracted.',
    'readonly NumEntries: int': 'The number of entries, directories included.',
    'OemCodePage: int':
      'The Windows code page of names that are not marked as Unicode, and of the names written. With 0, names are written as UTF-8 and read as UTF-8 or CP437.',
    'OverwriteExisting: boolean': 'Whether extraction replaces files that exist. Otherwise it skips them.',
    'PasswordProtect: boolean':
      'Encrypts with ZipCrypto, which is weak but read by every program. Opening an archive sets it.',
    'PathPrefix: string': 'Text to put in front of the names of files added from disk.',
    'PercentDoneScale: int': 'The value that `OnPercentDone` ends with, from 10 to 100,000.',
    'PwdProtCharset: string': 'The charset that turns a password into bytes for ZipCrypto.',
    'TempDir: string':
      'Where an archive is assembled before it is moved into place. When empty, beside the archive.',
    'TextFlag: boolean': 'Marks new .txt, .xml, .htm and .html entries as text.',
    'UncommonOptions: string':
      'Keywords, separated by commas: `ForceZip64`; `StoreSymlinks` (links are stored, not followed); `AE1` (AES entries keep their CRC).',
    'Zipx: boolean': 'Compresses new entries with `ZipxDefaultAlg`.',
    'ZipxDefaultAlg: string': 'One of `deflate`, `deflate64`, `bzip2`, `lzma`, `ppmd`, `xz` and `zstd`.',
  },
  methods: {
    'NewZip(zipPath: string): status':
      'Closes the archive, drops the entries and sets `FileName`. Settings stay.',
    'async OpenZip(zipPath: string): status':
      'Opens an archive in place of the current one. For a split archive, give the volume that ends in .zip.',
    'OpenBd(data: BinData): status': 'Opens a copy of an archive held in a BinData.',
    'OpenFromMemory(bytes: bytes): status': 'Opens a copy of an archive held in memory.',
    'OpenFromByteData(bytes: bytes): status': 'The same as `OpenFromMemory`.',
    'CloseZip(): void': 'Closes the archive, drops the entries and clears `FileName`.',
    'IsPasswordProtected(zipPath: string): boolean':
      'Whether the archive in that file has ZipCrypto entries. AES does not count.',
    'VerifyPassword(): status':
      'Tries `DecryptPassword` on a whole entry. True for an archive that is not encrypted.',

    'AddBd(pathInZip: string, data: BinData): status': 'Adds an entry with a copy of the bytes.',
    'AddData(pathInZip: string, bytes: bytes): status': 'Adds an entry with a copy of the bytes.',
    'AddEmpty(isDir: boolean, pathInZip: string): status': 'Adds a directory or an empty file.',
    'AddEncoded(pathInZip: string, encoding: string, text: string): status':
      'Adds an entry with the bytes that the text encodes.',
    'AddSb(pathInZip: string, builder: StringBuilder, charset: string): status':
      'Adds an entry with the text in that charset.',
    'AddString(pathInZip: string, text: string, charset: string): status':
      'Adds an entry with the text in that charset.',
    'AddFile(localPath: string, saveExtraPath: boolean): status':
      'Adds one file, or one directory without its contents. An absolute path is stored as its base name unless `saveExtraPath` is set.',
    'async AppendFiles(pattern: string, recurse: boolean): status':
      'Adds the files that match a pattern with `*` and `?`, or the contents of a directory. They are read when the archive is written.',
    'async AppendFilesEx(pattern: string, recurse: boolean, saveExtraPath: boolean, archiveOnly: boolean, includeHidden: boolean, includeSystem: boolean): status':
      'As `AppendFiles`. `saveExtraPath` keeps the directories of an absolute pattern; the last three flags select by Windows attributes.',
    'AppendZip(zipPath: string): status':
      'Adds all the entries of another archive, to be copied without recompressing.',
    'ExcludeDir(name: string): void': 'Leaves directories of this name, in any case, out of `AppendFiles`.',
    'SetExclusions(patterns: StringArray): void':
      'Leaves files out of `AppendFiles` when a pattern matches their base name, stored name or path.',
    'AddNoCompressExtension(extension: string): void':
      'Stores files with this extension without compressing them.',
    'RemoveNoCompressExtension(extension: string): void': 'Compresses files with this extension again.',
    'IsNoCompressExtension(extension: string): boolean': 'Whether files with this extension are stored.',
    'SetCompressionLevel(level: int): void':
      'Sets the level, from 0 to 9, of the entries added so far that are not compressed yet.',

    'EntryAt(index: int, entry: ZipEntry): status': 'Points `entry` at the entry with this index.',
    'EntryById(id: int, entry: ZipEntry): status': 'Points `entry` at the entry with this `EntryID`.',
    'EntryOf(pathInZip: string, entry: ZipEntry): status':
      'Points `entry` at the entry with this name; at the last, if there are several.',
    'EntryMatching(pattern: string, entry: ZipEntry): status':
      'Points `entry` at the first entry whose whole name matches.',
    'DeleteEntry(entry: ZipEntry): status':
      'Removes an entry from the list. A directory goes without its contents.',
    'GetDirectoryAsXML(): string': 'The names as a tree of `<dir>` and `<file>` elements.',
    'GetMaxUncompressedSize(): string': 'The size of the largest entry, in decimal.',

    'async WriteZip(): status': 'Writes `FileName`, whole or not at all, and keeps it open.',
    'async WriteZipAndClose(): status': 'Writes `FileName`, whole or not at all, and drops the entries.',
    'async WriteBd(data: BinData): status': 'Replaces the contents of `data` with the archive.',
    'async WriteToMemory(): bytes': 'The archive as bytes.',
    'async QuickAppend(zipPath: string): status':
      'Adds these entries to the archive in that file, without rewriting those it has.',

    'async Unzip(dirPath: string): count': 'Extracts everything, and returns the number of files.',
    'async UnzipInto(dirPath: string): count':
      'Extracts every file straight into the directory, without its folders.',
    'async UnzipMatching(dirPath: string, pattern: string, verbose: boolean): count':
      'Extracts the entries whose whole name matches. `verbose` lists the others in the log.',
    'async UnzipMatchingInto(dirPath: string, pattern: string, verbose: boolean): count':
      'As `UnzipMatching`, without the folders.',
    'async UnzipNewer(dirPath: string): count':
      'Extracts the files that are missing from the directory or older there.',

    'async ExtractExe(exePath: string, dirPath: string): status':
      "Extracts a self-extractor's files without running it. This Zip's entries stay as they are.",
    'GetExeConfigParam(name: string): string':
      'A parameter of the next self-extractor, by its tag in `ExeXmlConfig`.',
    'OpenEmbedded(exePath: string, resourceName: string): status':
      'Opens a ZIP that is a resource of a Windows program or DLL, by name or number, on any platform.',
    'SetExeConfigParam(name: string, value: string): void':
      'Sets a parameter of the next self-extractor, by its tag in `ExeXmlConfig`.',
    'async WriteExe(exePath: string): status':
      'Writes the entries as a self-extractor for `ExePlatform`. The file is also a ZIP.',
    'async WriteExe2(stubPath: string, exePath: string, useAes: boolean, keyLength: int, password: string): status':
      '`WriteExe` with a stub, or an earlier self-extractor, of your own. With `useAes`, the last two arguments replace the encryption properties.',
    'async WriteExeToMemory(): bytes': '`WriteExe`, returning the bytes.',
    'deprecated AppendBase64(pathInZip: string, text: string): ZipEntry': '`AppendCompressed`, from base64.',
    'deprecated AppendBd(pathInZip: string, data: BinData): ZipEntry': '`AddBd`, returning the entry.',
    'deprecated AppendCompressed(pathInZip: string, bytes: bytes): ZipEntry':
      'Adds an entry from raw deflate data, as `ZipEntry.Copy` returns it.',
    'deprecated AppendData(pathInZip: string, bytes: bytes): ZipEntry': '`AddData`, returning the entry.',
    'deprecated AppendDataEncoded(pathInZip: string, encoding: string, text: string): ZipEntry':
      '`AddEncoded`, returning the entry.',
    'deprecated AppendHex(pathInZip: string, text: string): ZipEntry': '`AppendCompressed`, from hex.',
    'deprecated async AppendMultiple(patterns: StringArray, recurse: boolean): status':
      '`AppendFiles` for each pattern.',
    'deprecated AppendNew(pathInZip: string): ZipEntry': 'Adds an empty file and returns it.',
    'deprecated AppendNewDir(pathInZip: string): ZipEntry': 'Adds a directory and returns it.',
    'deprecated async AppendOneFileOrDir(localPath: string, saveExtraPath: boolean): status':
      'The same as `AddFile`.',
    'deprecated AppendSb(pathInZip: string, builder: StringBuilder, charset: string): status':
      'The same as `AddSb`.',
    'deprecated AppendString(pathInZip: string, text: string): ZipEntry':
      '`AddString` with the `ansi` charset, returning the entry.',
    'deprecated AppendString2(pathInZip: string, text: string, charset: string): ZipEntry':
      '`AddString`, returning the entry.',
    'deprecated async Extract(dirPath: string): status': '`Unzip`, without the count.',
    'deprecated async ExtractInto(dirPath: string): status': '`UnzipInto`, without the count.',
    'deprecated async ExtractMatching(dirPath: string, pattern: string): status':
      '`UnzipMatching`, without the count.',
    'deprecated async ExtractNewer(dirPath: string): status': '`UnzipNewer`, without the count.',
    'deprecated async ExtractOne(entry: ZipEntry, dirPath: string): status':
      'The same as `ZipEntry.Extract`.',
    'deprecated FirstEntry(): ZipEntry': 'The entry with index 0.',
    'deprecated FirstMatchingEntry(pattern: string): ZipEntry': '`EntryMatching`, returning the entry.',
    'deprecated GetEntryByID(id: int): ZipEntry': '`EntryById`, returning the entry.',
    'deprecated GetEntryByIndex(index: int): ZipEntry': '`EntryAt`, returning the entry.',
    'deprecated GetEntryByName(pathInZip: string): ZipEntry': '`EntryOf`, returning the entry.',
    'deprecated GetExclusions(): StringArray': 'A copy of the patterns given to `SetExclusions`.',
    'deprecated InsertNew(pathInZip: string, beforeIndex: int): ZipEntry':
      'Inserts an empty file and returns it.',
    'deprecated IsUnlocked(): boolean': 'Always true: there is nothing to unlock.',
    'deprecated SetPassword(password: string): void': 'Sets both `DecryptPassword` and `EncryptPassword`.',
    'deprecated UnlockComponent(code: string): status': 'Always succeeds: there is nothing to unlock.',
  },
  events: {
    'OnAddFilesBegin(): void': 'Raised as `AppendFiles` begins.',
    'OnDirToBeAdded(path: string): boolean':
      'Raised for each directory, with its path on disk. Return true to skip it and its contents.',
    'OnToBeAdded(path: string, size: number): boolean':
      'Raised for each file that matches. Return true to skip it.',
    'OnFileAdded(path: string, size: number): boolean':
      'Raised for each file that is taken. Return true to abort, which adds nothing.',
    'OnAddFilesEnd(): void': 'Raised as `AppendFiles` ends.',
    'OnWriteZipBegin(): void': 'Raised as writing begins.',
    'OnToBeZipped(path: string, size: number): boolean':
      'Raised for each file before any is written. Return true to leave it out.',
    'OnFileZipped(path: string, size: number, compressedSize: number): boolean':
      'Raised in order as each file is written. Return true to abort.',
    'OnWriteZipEnd(): void': 'Raised as writing ends.',
    'OnUnzipBegin(): void': 'Raised as extraction begins.',
    [`OnToBeUnzipped(${SIZES}): boolean`]:
      'Raised for each entry before any is extracted. Return true to skip it.',
    [`OnFileUnzipped(${SIZES}): boolean`]:
      'Raised as each entry reaches the disk, in no fixed order. Return true to abort.',
    [`OnSkippedForUnzip(${SIZES}): void`]:
      'Raised for an entry that a pattern, a limit or an existing file keeps out.',
    'OnUnzipEnd(): void': 'Raised as extraction ends.',
  },
} satisfies ClassDescription;
