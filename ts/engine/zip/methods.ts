import { type CodecWith, codecColumn } from '../../base/codecs';
import { ZipwrightError } from '../../error';
import type { DirectoryRecord, Password } from '../jobs/zip-read';

export type MethodName = CodecWith<'zipMethod'>;
/** The compression methods that are read and written, by their numbers in APPNOTE 4.4.5. */
export const METHODS = Object.fromEntries(codecColumn('zipMethod')) as Readonly<Record<MethodName, number>>;
export const METHOD_NAMES = Object.keys(METHODS) as MethodName[];

export { DEFAULT_LEVEL } from '../../base/settings';

export function methodNamed(name: string): number {
  const known = METHOD_NAMES.find((candidate) => candidate === name.toLowerCase());
  if (known) return METHODS[known];
  throw new ZipwrightError(
    'UNSUPPORTED',
    `"${name}" is not a compression method: use ${METHOD_NAMES.join(', ')}`,
  );
}

export { type Encryption, everyEncryption as ENCRYPTIONS, type Password } from '../jobs/zip-read';

export const NO_PASSWORD: Password = { aes: '', zipCrypto: '' };

/** Stored or deflated and not encrypted, so that the time to read it is proportional to its length. */
export const isPlain = ({ method, encryption }: Pick<DirectoryRecord, 'method' | 'encryption'>): boolean =>
  encryption === 'none' && (method === METHODS.store || method === METHODS.deflate);
