import { encodeText } from '../../text/charsets';
import { NO_PASSWORD, type Password } from './methods';

/** A password as UTF-8 and in a charset, which is 0 for none. ZipCrypto has no charset of its own: it took the writer's. */
export function passwordIn(text: string, charset: string | number): Password {
  if (charset === 0 || text === '') return { aes: text, zipCrypto: text };
  try {
    return { aes: text, zipCrypto: encodeText(text, charset) };
  } catch {
    // A password that the charset cannot hold cannot have been stored in that charset.
    return { aes: text, zipCrypto: text };
  }
}

export const passwordOf = (text: string | undefined, codePage: number): Password =>
  text === undefined ? NO_PASSWORD : passwordIn(text, codePage);
