import type { Readable } from 'node:stream';
import type { TarItem } from '../../../engine/tar/write';
import { ZipwrightError } from '../../../error';
import type { Summary } from '../../api/common-types';
import { KNOWN } from '../../options/known-options';
import { Writing } from '../../write/writing';
import { findSize, type Prepare, writeAsStream, writeToFile } from '../../write/writing-calls';
import { tarSettings } from './settings';
import { TarWriteFormat } from './writer';

const prepare: Prepare<TarItem> = (options, to) => {
  const settings = tarSettings(options, to.path);
  const writer = { ...settings.writer, range: to.range, onlyCounts: to.target === 'count' };
  return (call, feed) => {
    if (writer.format !== 'none' && (writer.range || writer.onlyCounts)) {
      const subject = writer.range ? 'a range cannot be written' : "the archive's length cannot be known";
      throw new ZipwrightError('EINVAL', `${subject}: it would be compressed, so use the format "none"`);
    }
    return new Writing(call, feed, settings.source, new TarWriteFormat(call, { ...settings, writer }), to);
  };
};

export function tar(source: unknown, destination: unknown, options: unknown): Promise<Summary> {
  return writeToFile(source, destination, options, KNOWN.tar, prepare);
}

export function tarStream(source: unknown, options: unknown): Readable {
  return writeAsStream(source, options, KNOWN.tarStream, prepare);
}

export function tarSize(source: unknown, options: unknown): Promise<number> {
  return findSize(source, options, KNOWN.tarSize, prepare);
}
