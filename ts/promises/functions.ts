export { CodecStream } from './codec-stream';
export { compress, compressSync, crc32, decompress, decompressSync } from './compress';
export { untar, unzip } from './extract';
export { openZip } from './reader';
export { zip, zipStream } from './zip';
