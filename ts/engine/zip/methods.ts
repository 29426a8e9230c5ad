import { ZipwrightError } from '../../error';

/** The compression methods that are read and written, by their numbers in APPNOTE 4.4.5. */
export const METHODS = {
  store: 0,
  deflate: 8,
  deflate64: 9,
  bzip2: 12,
  lzma: 14,
  zstd: 93,
  xz: 95,
  ppmd: 98,
} as const;
export type MethodName = keyof typeof METHODS;
export const METHOD_NAMES = Object.keys(METHODS) as MethodName[];

export const DEFAULT_LEVEL = 6;

export function methodNamed(name: string): number {
  const known = METHOD_NAMES.find((candidate) => candidate === name.toLowerCase());
  if (known) return METHODS[known];
  throw new ZipwrightError(
    'UNSUPPORTED',
    `"${name}" is not a compression method: use ${METHOD_NAMES.join(', ')}`,
  );
}

/** In the order of native/crypto/entry_cipher.h. */
export const ENCRYPTIONS = ['none', 'aes-128', 'aes-192', 'aes-256', 'zipcrypto'] as const;
export type Encryption = (typeof ENCRYPTIONS)[number];

/** AES takes a password as UTF-8. ZipCrypto takes whatever bytes the writer's system used. */
export interface Password {
  aes: string;
  zipCrypto: string | Buffer;
}

export const NO_PASSWORD: Password = { aes: '', zipCrypto: '' };
