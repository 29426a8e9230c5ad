import { codecOfSignature } from '../../base/codecs';
import { FORMATS, type FormatName, titleOfStart } from '../../base/formats';
import { ZipwrightError } from '../../error';

/** Fails with `NOT_AN_ARCHIVE`, naming the format, if the first bytes of a file are certainly not `expected`'s. */
export function refuseOtherFormat(start: Buffer, expected: FormatName, path: string | undefined): void {
  const { title } = FORMATS[expected];
  const found = titleOfStart(start);
  if (found !== undefined && found !== title)
    throw new ZipwrightError('NOT_AN_ARCHIVE', `not ${title}: it is ${found}`, { path });
}

/** For a ZIP that has opened, with bytes in front: fails if it is only a member of another archive. */
export function refuseEnclosedZip(start: Buffer, path: string | undefined): void {
  // Compressed data hides what it holds, so a ZIP that can be found follows it, and is not inside it.
  if (!codecOfSignature(start)) refuseOtherFormat(start, 'zip', path);
}
