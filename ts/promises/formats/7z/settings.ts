import type { SevenZipCompression, SevenZipSetup } from '../../../engine/jobs/sevenzip-write';
import { DEFAULT_LEVEL } from '../../../engine/zip/methods';
import { ZipwrightError } from '../../../error';
import * as check from '../../options/check';
import { type SourceSettings, sourceSettings } from '../../write/entry-planner';
import { volumeSizeOf } from '../../write/volumes';

/** The options of `sevenZip`, checked. */
export interface SevenZipSettings {
  source: SourceSettings;
  method: string | undefined;
  level: number | undefined;
  setup: Omit<SevenZipSetup, 'compression' | 'spoolFolder'>;
}

/** The codec of each method. In a 7z archive, `lzma` and `xz` both mean LZMA2. */
const CODECS = {
  lzma: 'zipLzma',
  xz: 'zipLzma',
  store: 'stored',
  deflate: 'deflate',
  deflate64: 'deflate64',
  bzip2: 'bzip2',
  zstd: 'zstd',
} as const;
export const methodName = check.oneOf(Object.keys(CODECS) as (keyof typeof CODECS)[]);

const ZIP_ONLY = { comment: 'a 7z archive has no comment', codePage: 'names in a 7z archive are Unicode' };

/** An entry's own method or level wins over the call's, even where that says to store. */
export function compressionOf(
  settings: SevenZipSettings,
  entry: { method?: string | undefined; level?: number | undefined } = {},
): SevenZipCompression {
  const isCallsChoice = entry.method === undefined && entry.level === undefined;
  if (entry.level === 0 || (isCallsChoice && settings.level === 0)) return { format: 'stored', level: 0 };
  const inherited = settings.method === 'store' && !isCallsChoice ? undefined : settings.method;
  const format = CODECS[methodName(entry.method ?? inherited ?? 'lzma', 'the method')];
  return { format, level: format === 'stored' ? 0 : (entry.level ?? (settings.level || DEFAULT_LEVEL)) };
}

export function sevenZipSettings(options: check.Fields, path: string): SevenZipSettings {
  for (const [key, why] of Object.entries(ZIP_ONLY)) {
    options.get(key, (_, name) => {
      throw new TypeError(`${name} is only for ZIP: ${why}`);
    });
  }
  const source = sourceSettings(options, '7z');
  const password = options.get('password', check.string);
  const encryption = options.get('encryption', check.oneOf(['aes-256']));
  if (password === '' || (encryption && password === undefined))
    throw new ZipwrightError('PASSWORD_REQUIRED', 'encryption was asked for, but the password is empty');
  return {
    source,
    method: options.get('method', methodName),
    level: options.get('level', check.level),
    setup: {
      path,
      output: { overwrite: options.get('overwrite', check.boolean) },
      volumeSize: volumeSizeOf(options),
      password: password === undefined ? undefined : Buffer.from(password, 'utf16le'),
      keepGoing: source.keepGoing,
    },
  };
}
