// `openArchive` and `openZip`.

import { Chooser } from '../../engine/extraction';
import type { OpenedArchive, ZipReader } from '../api/reading-types';
import { PromiseCall } from '../call/promise-call';
import { READ_FORMATS } from '../formats';
import * as check from '../options/check';
import { KNOWN } from '../options/known-options';
import type { Keys } from '../options/option-keys';
import { seekableSourceOf, sourceOf } from '../sources/sources';
import { ArchiveInput } from './archive-input';
import type { ReadFormat } from './archive-reader';
import { namingOtherFormat, openAnyFormat } from './identify';
import { Reader } from './reader';
import { checkReadable, readSettings } from './settings';

async function openWith(
  open: ReadFormat['open'],
  input: ArchiveInput,
  given: unknown,
  keys: Keys,
): Promise<Reader> {
  try {
    const options = check.options(given, keys);
    const settings = readSettings(options);
    const { threads, signal } = options.common;
    return await PromiseCall.make(options.common, async (call) => {
      checkReadable(settings);
      const archive = await open(input, settings, call);
      try {
        const directory = await archive.list(call);
        const chooser = new Chooser(settings, input.path);
        chooser.checkTotal(directory.totalSize);
        const openedWith = { ...(given as object) };
        const reader = new Reader(
          { archive, directory, input, settings, chooser, openedWith },
          { threads, signal },
        );
        if (keys === KNOWN.openArchive) await Reader.describeAll(reader, call);
        return reader;
      } catch (error) {
        archive.close();
        throw error;
      }
    });
  } catch (error) {
    await input.close(false);
    throw error;
  }
}

export async function openArchive(source: unknown, given: unknown): Promise<OpenedArchive> {
  return openWith(openAnyFormat, ArchiveInput.copying(sourceOf(source, 'archive')), given, KNOWN.openArchive);
}

const openZipAlone: ReadFormat['open'] = (input, settings, call) =>
  namingOtherFormat(input, 'zip', call, async () => READ_FORMATS.zip.open(input, settings, call));

export async function openZip(source: unknown, given: unknown): Promise<ZipReader> {
  const input = new ArchiveInput(seekableSourceOf(source, 'archive'));
  return openWith(openZipAlone, input, given, KNOWN.openZip) as Promise<OpenedArchive> as Promise<ZipReader>;
}
