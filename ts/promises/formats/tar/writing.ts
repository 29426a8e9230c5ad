import type { Readable } from 'node:stream';
import type { TarItem } from '../../../engine/tar/write';
import type { Summary } from '../../api/common-types';
import { KNOWN } from '../../options/known-options';
import { Writing } from '../../write/writing';
import { type Prepare, writeAsStream, writeToFile } from '../../write/writing-calls';
import { tarSettings } from './settings';
import { TarWriteFormat } from './writer';

const prepare: Prepare<TarItem> = (options, to) => {
  const settings = tarSettings(options, to.path);
  return (call, feed) => new Writing(call, feed, settings.source, new TarWriteFormat(call, settings), to);
};

export function tar(source: unknown, destination: unknown, options: unknown): Promise<Summary> {
  return writeToFile(source, destination, options, KNOWN.tar, prepare);
}

export function tarStream(source: unknown, options: unknown): Readable {
  return writeAsStream(source, options, KNOWN.tarStream, prepare);
}
