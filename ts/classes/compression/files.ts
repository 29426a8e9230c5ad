// The methods that work on files and streams, in constant memory.

import { resolve } from 'node:path';
import { transform } from '../../engine/codec';
import type { Operation } from '../../engine/operation';
import { ZipwrightError } from '../../error';
import { StreamModel } from '../stream/model';
import { convertStream } from '../stream/work';
import type { JsonObjectModel } from '../support/json-object';
import { Converter } from './converter';
import { readCryptParams } from './crypt-params';
import type { CompressionModel, Direction } from './model';

function streamMethod(direction: Direction) {
  return (model: CompressionModel, stream: StreamModel): Operation<void> =>
    convertStream(stream, function* (next, emit) {
      const size = stream.Length < 0 ? -1 : stream.Length - stream.reading.received;
      const converter = yield* Converter.open(model.coding(direction), model.hasCrypt2Header, size);
      try {
        for (let isLast = false; !isLast; ) {
          const chunk = yield* next();
          isLast = chunk.length === 0;
          yield* converter.convert(chunk, isLast, emit);
        }
      } catch (error) {
        const isDamage = error instanceof ZipwrightError && /^(CORRUPT|NOT_AN_ARCHIVE)$/.test(error.code);
        if (!isDamage || error.path || !stream.SourceFile) throw error;
        throw new ZipwrightError(error.code, error.message, { path: stream.SourceFile });
      } finally {
        converter.close();
      }
    });
}

function fileRequest(model: CompressionModel, direction: Direction, path: string, outputPath: string) {
  // A file that its own output replaces would lose what was added to it.
  const inputMayGrow =
    direction === 'compress' && model.allowsGrowingFile && resolve(path) !== resolve(outputPath);
  return { coding: model.coding(direction), input: { path }, outputPath, inputMayGrow };
}

function fileMethod(direction: Direction) {
  return function* (model: CompressionModel, path: string, outputPath: string): Operation<void> {
    // A stream takes an empty path for no file, so `transform` is left to refuse one.
    if (model.hasCrypt2Header && path && outputPath) {
      const stream = Object.assign(new StreamModel(), { SourceFile: path, SinkFile: outputPath });
      yield* streamMethod(direction)(model, stream);
    } else {
      yield* transform(fileRequest(model, direction, path, outputPath));
    }
  };
}

function cipherMethod(direction: Direction) {
  return function* (
    model: CompressionModel,
    params: JsonObjectModel,
    path: string,
    outputPath: string,
  ): Operation<void> {
    if (model.hasCrypt2Header)
      throw new ZipwrightError('UNSUPPORTED', 'an encrypted file cannot have Crypt2CompressHdr');
    yield* transform({
      ...fileRequest(model, direction, path, outputPath),
      cipher: readCryptParams(params),
    });
  };
}

export const CompressStream = streamMethod('compress');
export const DecompressStream = streamMethod('decompress');
export const CompressFile = fileMethod('compress');
export const DecompressFile = fileMethod('decompress');
export const CompressEncryptFile = cipherMethod('compress');
export const DecryptDecompressFile = cipherMethod('decompress');
