export { CodecStream } from './codec-stream';
export { compress, compressSync, crc32, decompress, decompressSync } from './compress';
export { unzip } from './extract';
export { httpSource } from './http-source';
export { readArchive } from './read-archive';
export { openZip } from './reader';
export { tar, tarStream } from './tar';
export { untar } from './untar';
export { zip, zipBuffer, zipSize, zipStream } from './zip';
