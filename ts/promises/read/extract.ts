// `extract`, `unzip` and `untar`.

import type { FormatName } from '../../base/formats';
import type { Summary } from '../api/common-types';
import { PromiseCall } from '../call/promise-call';
import { READ_FORMATS } from '../formats';
import * as check from '../options/check';
import { extractionOf } from '../options/extract-options';
import { KNOWN } from '../options/known-options';
import type { Keys } from '../options/option-keys';
import { sourceOf } from '../sources/sources';
import { ArchiveInput } from './archive-input';
import { namingOtherFormat, openAnyFormat } from './identify';
import { decodeEntries } from './pass';
import { checkReadable, readSettings } from './settings';
import { WantedEntries } from './wanted-entries';

/** Without a format, it is told from the content. */
function extractor(keys: Keys, format?: FormatName) {
  return async (archive: unknown, to: unknown, given: unknown): Promise<Summary> => {
    const source = sourceOf(archive, 'archive');
    // Opening a ZIP copies its bytes at once.
    const input = format === 'zip' ? new ArchiveInput(source) : ArchiveInput.copying(source);
    let isComplete = false;
    try {
      const options = check.options(given, keys);
      const extraction = extractionOf(to, options);
      const settings = readSettings(options);
      const wanted = WantedEntries.of(options, input.path);
      const summary = await PromiseCall.make(options.common, (call) => {
        checkReadable(settings);
        async function work(): Promise<Summary> {
          const reader = await (format ? READ_FORMATS[format].open : openAnyFormat)(input, settings, call);
          const request = { ...extraction, passwords: settings.passwords, path: input.path };
          return decodeEntries(reader, request, call, wanted).finally(() => reader.close());
        }
        return format ? namingOtherFormat(input, format, call, work) : work();
      });
      isComplete = true;
      return summary;
    } finally {
      await input.close(isComplete);
    }
  };
}

export const extract = extractor(KNOWN.extract);
export const unzip = extractor(KNOWN.unzip, 'zip');
export const untar = extractor(KNOWN.untar, 'tar');
