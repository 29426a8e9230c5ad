// Updating a ZIP: see ../../update/updatable.ts.

import type { Operation } from '../../../engine/operation';
import { type Archive, openArchive } from '../../../engine/zip/archive';
import type { Encryption, Password } from '../../../engine/zip/methods';
import { copiedItem, type WriteItem } from '../../../engine/zip/plan';
import { ItemReader, itemAt } from '../../../engine/zip/read';
import { ZipWriter } from '../../../engine/zip/write';
import { ZipwrightError } from '../../../error';
import type { PromiseCall } from '../../call/promise-call';
import * as check from '../../options/check';
import { forEachIndex } from '../../update/entry-order';
import {
  type EntryList,
  NO_ENTRIES,
  type Slot,
  type Updatable,
  type UpdateRequest,
} from '../../update/updatable';
import { Writing } from '../../write/writing';
import { checkUsable, type ZipSettings, zipSettings } from './settings';
import { ZipWriteFormat } from './writer';

const listOf = (archive: Archive): EntryList => ({
  count: archive.count,
  infoAt(index) {
    const { name, type, size, modifiedMs, permissions } = archive.entry(index);
    return { name, type, size, mtime: new Date(modifiedMs), mode: permissions };
  },
});

/** Reads the smallest encrypted entry to its end, since one wrong password in 256 gets past ZipCrypto's header. */
function* checkPassword(archive: Archive, password: Password): Operation<void> {
  let smallest: { index: number; cost: number } | undefined;
  yield* forEachIndex(archive.count, (index) => {
    const { encryption, size } = archive.extent(index);
    // An empty entry has nothing that a wrong password would spoil.
    const cost = size || Number.POSITIVE_INFINITY;
    if (encryption !== 'none' && (!smallest || cost < smallest.cost)) smallest = { index, cost };
  });
  if (!smallest) return;
  const reader = yield* ItemReader.open(itemAt(archive, smallest.index), password);
  try {
    while (yield* reader.next());
  } finally {
    reader.close();
  }
}

function settingsFor({ options }: UpdateRequest, existing: Encryption | undefined): ZipSettings {
  const { password, encryption = password === undefined ? undefined : existing } = options;
  if (encryption === 'none' && password !== undefined)
    throw new TypeError('options.encryption is "none", so options.password would be ignored');
  if (options.hardLinks !== undefined || options.zstdLevel !== undefined)
    throw new TypeError('options.hardLinks and options.zstdLevel are only for tar, and the archive is a ZIP');
  const settings = zipSettings(
    new check.Fields({ ...options, encryption: encryption === 'none' ? undefined : encryption }),
  );
  checkUsable(settings);
  return settings;
}

export class ZipUpdate implements Updatable {
  readonly old: EntryList;
  readonly #settings: ZipSettings;
  readonly #isEncrypted: boolean;
  readonly #reencrypts: boolean;
  #added: Archive | undefined;

  /** There is no `archive` when the file is empty. */
  private constructor(
    private readonly request: UpdateRequest,
    private readonly archive: Archive | undefined,
  ) {
    const encryption = archive?.encryptions.find((each) => each !== 'none');
    this.old = archive ? listOf(archive) : NO_ENTRIES;
    this.#isEncrypted = encryption !== undefined;
    this.#settings = settingsFor(request, encryption);
    this.#reencrypts = new check.Fields(request.options).get('reencrypt', check.boolean) ?? false;
    if (this.#reencrypts && this.#settings.encryption === 'none')
      throw new TypeError('options.reencrypt needs options.password');
  }

  static async open(request: UpdateRequest, call: PromiseCall): Promise<ZipUpdate> {
    const { path, lock, options } = request;
    const { codePage } = new check.Fields(options);
    const archive = lock.archiveSize > 0 ? await call.run(openArchive(path, { codePage })) : undefined;
    try {
      if (archive && archive.size !== lock.archiveSize)
        throw new ZipwrightError('UNSUPPORTED', 'a split archive cannot be updated', { path });
      const update = new ZipUpdate(request, archive);
      const { encryption, writer } = update.#settings;
      if (archive && update.#isEncrypted && encryption !== 'none')
        await call.run(checkPassword(archive, writer.encryptPassword));
      return update;
    } catch (error) {
      archive?.close();
      throw error;
    }
  }

  stage: Updatable['stage'] = async (call, feed, leavesOut) => {
    const { path, lock, options } = this.request;
    const settings = this.#settings;
    if (this.#isEncrypted && settings.encryption === 'none' && options.encryption !== 'none') {
      const reason = 'the archive is encrypted, so its password is needed to add to it';
      throw new ZipwrightError('PASSWORD_REQUIRED', reason, { path });
    }
    const format = new ZipWriteFormat(call, settings, { target: 'file', path: lock.stagingPath });
    const writing = new Writing(call, feed, { ...settings.source, leavesOut }, format, {
      target: 'file',
      path,
    });
    const { summary } = await writing.whole();
    this.#added = await call.run(openArchive(lock.stagingPath, { codePage: settings.writer.codePage }));
    return { summary, added: listOf(this.#added) };
  };

  rewrite: Updatable['rewrite'] = async (call, slots) => {
    const { archive } = this;
    // An old entry that cannot be copied must fail the update, even one that keeps going.
    const options = { ...this.#settings.writer, keepGoing: false };
    const writer = new ZipWriter({ target: 'file', path: this.request.path }, options);
    if (archive) writer.follow(archive, true);
    const itemFor = (slot: Slot): WriteItem => this.#itemFor(slot);
    const { report, bytesRead } = await call.track(
      writer.writeAll(slots.length, function* () {
        for (const slot of slots) yield itemFor(slot);
      }),
    );
    call.advance(bytesRead, report.entries);
    return {
      ...report,
      warnings: [...(archive?.warnings ?? []), ...report.warnings, ...this.#lostEncryption(slots)],
    };
  };

  close(): void {
    this.archive?.close();
    this.#added?.close();
  }

  #itemFor({ isAdded, index, replaces }: Slot): WriteItem {
    const archive = (isAdded ? this.#added : this.archive) as Archive;
    const entry = archive.entry(index);
    const { encryption, writer } = this.#settings;
    const isReencrypted = this.#reencrypts && entry.type !== 'directory' && entry.encryption !== encryption;
    const oldComment = replaces === undefined || entry.comment ? '' : this.archive?.entry(replaces).comment;
    const changes = { comment: oldComment || undefined, encryption: isReencrypted ? encryption : undefined };
    const keys = { originalPassword: writer.encryptPassword, available: encryption };
    return copiedItem({ kind: 'archived', archive, index }, entry, changes, keys);
  }

  /** The writer warns of plain files beside encrypted ones, but cannot know when none of those is left. */
  #lostEncryption(slots: readonly Slot[]): { name: string; reason: string }[] {
    if (!this.#isEncrypted || this.#settings.encryption !== 'none' || !this.#added?.totalSize) return [];
    if (slots.some(({ isAdded, index }) => !isAdded && this.archive?.extent(index).encryption !== 'none'))
      return [];
    return [{ name: this.request.path, reason: 'the archive was encrypted, and its new files are not' }];
  }
}
