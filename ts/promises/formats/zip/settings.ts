import { ENCRYPTIONS, type Encryption } from '../../../engine/zip/methods';
import { passwordOf } from '../../../engine/zip/password';
import type { WriteOptions } from '../../../engine/zip/write';
import { ZipwrightError } from '../../../error';
import { checkCharset } from '../../../text/charsets';
import type { ZipMethod } from '../../api/common-types';
import * as check from '../../options/check';
import { methodName } from '../../options/selection-options';
import { type SourceSettings, sourceSettings } from '../../write/entry-planner';

/** The options of the calls that write a ZIP, checked. */
export interface ZipSettings {
  source: SourceSettings;
  method: ZipMethod | undefined;
  level: number | undefined;
  encryption: Encryption;
  writer: WriteOptions;
  volumeSize?: number | undefined;
}

const encryptionName = check.oneOf(ENCRYPTIONS.filter((name) => name !== 'none'));

export function zipSettings(options: check.Fields): ZipSettings {
  const source = sourceSettings(options, 'ZIP');
  const password = options.get('password', check.string);
  const { codePage } = options;
  return {
    source,
    method: options.get('method', methodName),
    level: options.get('level', check.level),
    encryption: options.get('encryption', encryptionName) ?? (password === undefined ? 'none' : 'aes-256'),
    writer: {
      codePage,
      comment: options.get('comment', check.string),
      encryptPassword: passwordOf(password, codePage),
      dosTimesInUtc: source.fixedTime !== undefined,
      keepGoing: source.keepGoing,
    },
  };
}

/** What is of the right type but cannot work. */
export function checkUsable({ encryption, writer }: ZipSettings): void {
  if (writer.codePage !== 0) checkCharset(writer.codePage);
  if (encryption !== 'none' && !writer.encryptPassword.aes) {
    throw new ZipwrightError('PASSWORD_REQUIRED', 'encryption was asked for, but the password is empty');
  }
}
