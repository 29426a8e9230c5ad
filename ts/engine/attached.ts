import { ZipwrightError } from '../error';

export const bytesGone = (entry?: string): ZipwrightError =>
  new ZipwrightError('EINVAL', 'the bytes are gone: their buffer has shrunk or been transferred', { entry });

/** Bytes whose buffer has shrunk or been transferred look empty, and must not be stored as if they were. */
export function attached(bytes: Uint8Array): Uint8Array {
  try {
    if (bytes.length === 0) bytes.at(0);
    return bytes;
  } catch {
    throw bytesGone();
  }
}
