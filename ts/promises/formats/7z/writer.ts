// Writing a 7z archive, over as many jobs as its entries take to arrive.

import { tmpdir } from 'node:os';
import type { Handle } from '../../../binding';
import { plainlyRelative } from '../../../engine/entry-names';
import { release, unfinished } from '../../../engine/handles';
import * as jobs from '../../../engine/jobs/sevenzip-write';
import type { Operation } from '../../../engine/operation';
import { nameToBytes } from '../../../engine/raw-names';
import { type Goal, ReportKeeper, type WriteInput, type WriteStep } from '../../../engine/writing';
import type { DecodedItem, DecodingWriter } from '../../write/decoded-copies';
import { compressionOf, type SevenZipSettings } from './settings';

export class SevenZipWriter extends ReportKeeper implements DecodingWriter {
  #session: Handle<'sevenZipWriter'> | undefined;

  constructor(private readonly settings: SevenZipSettings) {
    super();
  }

  *begin(): Operation<void> {
    const setup = {
      ...this.settings.setup,
      compression: compressionOf(this.settings),
      spoolFolder: tmpdir(),
    };
    this.#session = unfinished(yield* jobs.beginSevenZip({ setup }, { quiet: true }));
  }

  *step(goal: Goal, { items = [], ...stream }: WriteInput<DecodedItem>): Operation<WriteStep> {
    const isOnlyStep = !this.#session;
    try {
      if (isOnlyStep) yield* this.begin();
      const finishes = goal === 'finish';
      const { bytesRead, report } = yield* jobs.continueSevenZip({
        ...stream,
        session: this.#session as Handle<'sevenZipWriter'>,
        items: items.map((item) => this.#nativeItem(item)),
        finishes,
      });
      return {
        need: finishes ? 'nothing' : 'input',
        output: Buffer.alloc(0),
        bytesRead,
        report: this.reportSoFar(report),
      };
    } finally {
      if (isOnlyStep) this.close();
    }
  }

  close(): void {
    if (this.#session) release(this.#session);
  }

  #nativeItem(item: DecodedItem): jobs.SevenZipItem {
    const { type, content, password, modifiedMs, permissions, dosAttributes } = item;
    const name = nameToBytes(plainlyRelative(item.name));
    const compression = compressionOf(this.settings, item);
    return {
      entry: { name, type, modifiedMs, permissions, dosAttributes, compression },
      content,
      password,
      mayVanish: content.kind === 'file' && content.wasFound === true,
    };
  }
}
