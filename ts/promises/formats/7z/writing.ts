import type { Summary } from '../../api/common-types';
import type { PromiseCall } from '../../call/promise-call';
import { KNOWN } from '../../options/known-options';
import { DecodingWriteFormat } from '../../write/decoded-copies';
import type { PlannedEntry } from '../../write/entry-planner';
import { volumeSizeOf, withoutOldVolumes } from '../../write/volumes';
import { Writing } from '../../write/writing';
import { writeToFile } from '../../write/writing-calls';
import { methodName, type SevenZipSettings, sevenZipSettings } from './settings';
import { SevenZipWriter } from './writer';

class SevenZipWriteFormat extends DecodingWriteFormat {
  constructor(call: PromiseCall, settings: SevenZipSettings) {
    super(call, new SevenZipWriter(settings), '7z');
  }

  check({ name, comment, crc32, method }: PlannedEntry): void {
    const key = comment !== undefined ? 'comment' : crc32 !== undefined && 'crc32';
    if (key) throw new TypeError(`the entry "${name}" has a ${key}, which only an entry of a ZIP can have`);
    if (method !== undefined) methodName(method, `the method of "${name}"`);
  }
}

export function sevenZip(source: unknown, destination: unknown, given: unknown): Promise<Summary> {
  return writeToFile(source, destination, given, KNOWN.sevenZip, (options, to) => {
    const settings = sevenZipSettings(options, to.path as string);
    const walking = volumeSizeOf(options)
      ? withoutOldVolumes(settings.source, `${to.path}.`)
      : settings.source;
    return (call, feed) => new Writing(call, feed, walking, new SevenZipWriteFormat(call, settings), to);
  });
}
