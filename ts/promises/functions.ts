export { CodecStream } from './compress/codec-stream';
export { compress, compressSync, crc32, decompress, decompressSync } from './compress/compress';
export { compressFile, decompressFile } from './compress/compress-file';
export { tar, tarStream } from './formats/tar/writing';
export { zip, zipBuffer, zipSize, zipStream } from './formats/zip/writing';
export { extract, untar, unzip } from './read/extract';
export { openArchive, openZip } from './read/open';
export { readArchive } from './read/read-archive';
export { httpSource } from './sources/http-source';
