import path from 'node:path';
import { alternatives } from '../../../base/codecs';
import { FOREIGN_SUFFIX, suffixOf, usualSuffix } from '../../../base/suffixes';
import { TAR_FORMATS, type TarWriteOptions } from '../../../engine/tar/write';
import type { WriteReport } from '../../../engine/writing';
import { ZipwrightError } from '../../../error';
import type { TarFormat } from '../../api/tar-types';
import { checkZstdLevel } from '../../compress/tuning';
import * as check from '../../options/check';
import { type SourceSettings, sourceSettings } from '../../write/entry-planner';

/** The options of the calls that write a tar, checked. */
export interface TarSettings {
  source: SourceSettings;
  writer: TarWriteOptions;
  warnings: WriteReport['warnings'];
}

const ZIP_ONLY = {
  method: 'options.format says how a tar archive is compressed',
  comment: 'a tar archive has no comment',
  codePage: 'names in a tar archive are UTF-8',
};

const formatName = check.oneOf(TAR_FORMATS);

/** The compression that a file's suffix implies. `format` is undefined if a tar cannot be written with it. */
function impliedBySuffix(file: string): { suffix: string; format: TarFormat | undefined } | undefined {
  const suffix = path.extname(file);
  if (suffix.toLowerCase() === '.tar') return { suffix, format: 'none' };
  const known = suffixOf(file);
  if (known) return { suffix: known.suffix, format: TAR_FORMATS.find((format) => format === known.format) };
  return FOREIGN_SUFFIX.test(file) ? { suffix, format: undefined } : undefined;
}

function formatFor(file: string, given: TarFormat | undefined, warn: (reason: string) => void): TarFormat {
  const implied = impliedBySuffix(file);
  if (!implied) return given ?? 'none';
  const format = given ?? implied.format;
  if (!format) {
    const reason = `a tar archive is not written as ${implied.suffix}`;
    const suffixes = TAR_FORMATS.map((name) => `.tar${usualSuffix(name) ?? ''}`);
    const advice = `name it ${alternatives(suffixes)}, or give the format`;
    throw new ZipwrightError('EINVAL', `${reason}: ${advice}`, { path: file });
  }
  if (format !== implied.format) {
    const content = format === 'none' ? 'an uncompressed tar' : `a tar compressed with ${format}`;
    warn(`the name ends in ${implied.suffix}, but the file is ${content}`);
  }
  return format;
}

/** `file` is undefined for a stream. */
export function tarSettings(options: check.Fields, file?: string): TarSettings {
  for (const [key, why] of Object.entries(ZIP_ONLY)) {
    options.get(key, (_, name) => {
      throw new TypeError(`${name} is only for ZIP: ${why}`);
    });
  }
  const source = sourceSettings(options, 'tar');
  const level = options.get('level', check.level);
  const overwrite = file === undefined ? undefined : options.get('overwrite', check.boolean);
  const warnings: TarSettings['warnings'] = [];
  const warn = (reason: string): void => void warnings.push({ name: file ?? '', reason });
  const format = formatFor(file ?? '', options.get('format', formatName), warn);
  if (format === 'none' && level) warn('the level has no effect, since the archive is not compressed');
  const zstdLevel = options.get('zstdLevel', checkZstdLevel);
  if (format !== 'zstd' && zstdLevel !== undefined)
    warn('zstdLevel has no effect, since the format is not zstd');
  const writer = {
    path: file,
    overwrite,
    format,
    level,
    zstdLevel,
    keepGoing: source.keepGoing,
    hardLinks: source.metadata.hardLinks,
  };
  return { source, writer, warnings };
}
