import { TarWriter } from '../../../engine/tar/write';
import type { PromiseCall } from '../../call/promise-call';
import { DecodingWriteFormat } from '../../write/decoded-copies';
import type { PlannedEntry } from '../../write/entry-planner';
import type { TarSettings } from './settings';

const ZIP_ONLY = ['method', 'level', 'comment', 'crc32'] as const;

export class TarWriteFormat extends DecodingWriteFormat {
  constructor(call: PromiseCall, { writer, warnings }: TarSettings) {
    super(call, new TarWriter(writer), 'tar');
    for (const { name, reason } of warnings) this.writer.warn(name, reason);
  }

  check(entry: PlannedEntry): void {
    const key = ZIP_ONLY.find((each) => entry[each] !== undefined);
    if (key)
      throw new TypeError(`the entry "${entry.name}" has a ${key}, which only an entry of a ZIP can have`);
  }
}
