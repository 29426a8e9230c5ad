import { FORMATS, type FormatName, titleOfStart } from '../../base/formats';
import { ZipwrightError } from '../../error';

/** Fails with `NOT_AN_ARCHIVE`, naming the format, if the first bytes of a file are certainly not `expected`'s. */
export function refuseOtherFormat(start: Buffer, expected: FormatName, path: string | undefined): void {
  const { title } = FORMATS[expected];
  const found = titleOfStart(start);
  if (found !== undefined && found !== title)
    throw new ZipwrightError('NOT_AN_ARCHIVE', `not ${title}: it is ${found}`, { path });
}
