import { checkCharset } from '../../text/charsets';
import * as check from '../options/check';
import type { ReadSettings } from './archive-reader';
import { Passwords } from './passwords';

export function readSettings(options: check.Fields): ReadSettings {
  return {
    passwords: Passwords.of(options) ?? new Passwords(),
    codePage: options.codePage,
    limits: options.archiveLimits,
    concatenated: options.get('concatenated', check.boolean),
  };
}

/** What is of the right type but cannot work. */
export function checkReadable({ codePage }: ReadSettings): void {
  if (codePage !== 0) checkCharset(codePage);
}
