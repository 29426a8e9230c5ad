import {
  DEFAULT_LEVEL,
  ENCRYPTIONS,
  METHOD_NAMES,
  METHODS,
  NO_PASSWORD,
  type Password,
} from '../engine/zip/methods';
import type { Packing } from '../engine/zip/plan';
import type { WriteOptions } from '../engine/zip/write';
import { ZipwrightError } from '../error';
import { checkCharset, encodeText } from '../text/charsets';
import * as check from './check';
import { type SourceSettings, sourceSettings } from './entry-planner';

/** ZipCrypto has no charset of its own: it took the writer's. */
export function passwordOf(text: string | undefined, codePage: number): Password {
  if (text === undefined) return NO_PASSWORD;
  try {
    return { aes: text, zipCrypto: codePage === 0 ? text : encodeText(text, codePage) };
  } catch {
    // What the code page cannot hold was not written in it.
    return { aes: text, zipCrypto: text };
  }
}

/** The options of `zip` and `zipStream`, checked. */
export interface ZipSettings extends SourceSettings {
  packing: Packing;
  writer: WriteOptions;
}

const encryptionName = check.oneOf(ENCRYPTIONS.filter((name) => name !== 'none'));

export function zipSettings(options: check.Fields): ZipSettings {
  const level = options.get('level', check.level) ?? DEFAULT_LEVEL;
  const method = options.get('method', check.oneOf(METHOD_NAMES)) ?? 'deflate';
  const password = options.get('password', check.string);
  const encryption =
    options.get('encryption', encryptionName) ?? (password === undefined ? 'none' : 'aes-256');
  const source = sourceSettings(options);
  const { codePage } = options;
  return {
    ...source,
    packing: { method: METHODS[level === 0 ? 'store' : method], level, encryption },
    writer: {
      codePage,
      encryptPassword: passwordOf(password, codePage),
      decryptPassword: NO_PASSWORD,
      dosTimesInUtc: source.fixedTime !== undefined,
    },
  };
}

/** What is of the right type but cannot work. */
export function checkUsable({ packing, writer }: ZipSettings): void {
  if (writer.codePage !== 0) checkCharset(writer.codePage);
  if (packing.encryption !== 'none' && !writer.encryptPassword.aes) {
    throw new ZipwrightError('PASSWORD_REQUIRED', 'encryption was asked for, but the password is empty');
  }
}
