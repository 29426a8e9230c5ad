import { readFile, writeFile } from '../../engine/files';
import type { Operation } from '../../engine/operation';
import { decodeBinary, encodeBinary } from '../../text/encodings';
import type { GzipModel } from './model';

export { IsUnlocked, UnlockBundle as UnlockComponent } from '../runtime/global';
export * from './compressing';
export * from './model';
export * from './uncompressing';
export * from './xfdl';

export function Encode(_gzip: GzipModel, bytes: Buffer, encoding: string): string {
  return encodeBinary(bytes, encoding);
}

export function Decode(_gzip: GzipModel, encoded: string, encoding: string): Buffer {
  return decodeBinary(encoded, encoding);
}

export function ReadFile(_gzip: GzipModel, path: string): Operation<Buffer> {
  return readFile({ path });
}

export function WriteFile(_gzip: GzipModel, path: string, bytes: Buffer): Operation<void> {
  return writeFile({ path, bytes });
}
