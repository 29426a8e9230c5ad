// Updating a tar: see ../../update/updatable.ts.

import { locateTarEntries, spliceTar } from '../../../engine/jobs/update';
import { QUIET } from '../../../engine/operation';
import { nameFromBytes } from '../../../engine/raw-names';
import { ZipwrightError } from '../../../error';
import type { TarFormat } from '../../api/tar-types';
import type { PromiseCall } from '../../call/promise-call';
import * as check from '../../options/check';
import type { EntryList, Updatable, UpdateRequest } from '../../update/updatable';
import { Writing } from '../../write/writing';
import { type LocatedEntries, NO_LOCATED_ENTRIES, planPieces } from './pieces';
import { type TarSettings, tarSettings } from './settings';
import { TarWriteFormat } from './writer';

const listOf = (entries: LocatedEntries): EntryList => ({
  count: entries.length,
  infoAt(index) {
    const { name, type, size, modifiedMs, mode } = entries.at(index);
    return { name: nameFromBytes(name), type, size, mtime: new Date(modifiedMs), mode };
  },
});

export class TarUpdate implements Updatable {
  readonly old: EntryList;
  #added = NO_LOCATED_ENTRIES;

  private constructor(
    private readonly request: UpdateRequest,
    private readonly settings: TarSettings,
    private readonly entries: LocatedEntries,
  ) {
    this.old = listOf(entries);
  }

  static async open(request: UpdateRequest, format: TarFormat, call: PromiseCall): Promise<TarUpdate> {
    const { path, lock, options } = request;
    const secret = ['password', 'encryption', 'reencrypt'].find(
      (key) => options[key] && options[key] !== 'none',
    );
    if (secret)
      throw new TypeError(`a tar archive cannot be encrypted, so options.${secret} would be ignored`);
    const settings = tarSettings(new check.Fields({ ...options, format }));
    if (lock.archiveSize === 0) return new TarUpdate(request, settings, NO_LOCATED_ENTRIES);
    const { entries, warnings } = await call.run(locateTarEntries({ path }, QUIET));
    if (warnings.length > 0) {
      const reason = `an update could lose data or hide damage, since reading gives a warning: ${warnings[0]}`;
      throw new ZipwrightError('UNSUPPORTED', reason, { path });
    }
    return new TarUpdate(request, settings, entries);
  }

  stage: Updatable['stage'] = async (call, feed, leavesOut) => {
    const { path, lock } = this.request;
    const { source, writer } = this.settings;
    const format = new TarWriteFormat(call, {
      ...this.settings,
      writer: { ...writer, path: lock.stagingPath, format: 'none' },
    });
    const { summary } = await new Writing(call, feed, { ...source, leavesOut }, format, {
      target: 'file',
      path,
    }).whole();
    this.#added = (await call.run(locateTarEntries({ path: lock.stagingPath }, QUIET))).entries;
    return { summary, added: listOf(this.#added) };
  };

  rewrite: Updatable['rewrite'] = async (call, slots) => {
    const { path, lock } = this.request;
    const { writer, warnings } = this.settings;
    const { pieces, bytesIn, blockBytes } = await call.run(planPieces(slots, this.entries, this.#added));
    const format = writer.format === 'none' ? 'stored' : writer.format;
    const bytesOut = await call.track(
      spliceTar({ splice: { ...writer, format, path, addedPath: lock.stagingPath, pieces } }),
    );
    call.advance(blockBytes, slots.length);
    return { bytesIn, bytesOut, warnings };
  };

  close(): void {}
}
