import type { Summary } from '../../api/common-types';
import type { PromiseCall } from '../../call/promise-call';
import { KNOWN } from '../../options/known-options';
import { DecodingWriteFormat } from '../../write/decoded-copies';
import type { PlannedEntry } from '../../write/entry-planner';
import { Writing } from '../../write/writing';
import { writeToFile } from '../../write/writing-calls';
import { methodName, type SevenZipSettings, sevenZipSettings } from './settings';
import { SevenZipWriter } from './writer';

class SevenZipWriteFormat extends DecodingWriteFormat {
  constructor(call: PromiseCall, settings: SevenZipSettings) {
    super(call, new SevenZipWriter(settings), '7z');
  }

  check({ name, comment, method }: PlannedEntry): void {
    if (comment !== undefined)
      throw new TypeError(`the entry "${name}" has a comment, which only an entry of a ZIP can have`);
    if (method !== undefined) methodName(method, `the method of "${name}"`);
  }
}

export function sevenZip(source: unknown, destination: unknown, given: unknown): Promise<Summary> {
  return writeToFile(source, destination, given, KNOWN.sevenZip, (options, to) => {
    const settings = sevenZipSettings(options, to.path as string);
    return (call, feed) =>
      new Writing(call, feed, settings.source, new SevenZipWriteFormat(call, settings), to);
  });
}
