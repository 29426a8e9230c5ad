import { type CodecWith, codecsWith } from '../../base/codecs';
import { levelMeant } from '../../base/settings';
import type { Coding } from '../../engine/codec';
import { ZipwrightError } from '../../error';
import { LongCallModel } from '../runtime/long-call-model';
import { note } from '../runtime/method-call';
import { unknownKeywordWarnings } from '../runtime/uncommon-options';
import type { Sequence } from './sequence';

export type Direction = 'compress' | 'decompress';

type Format = CodecWith<'isWritten'>;

// gzip has a class of its own.
const ALGORITHMS: Format[] = codecsWith('isWritten').filter((format) => format !== 'gzip');
// What each format's own program chooses. The rest follow DeflateLevel.
const LEVELS: Partial<Record<Format, number>> = { bzip2: 9, lzw: 9, xz: 6, zstd: 6 };

const KEYWORDS = ['Crypt2CompressHdr', 'AllowGrowingFile'];

export class CompressionModel extends LongCallModel {
  Algorithm = 'deflate';
  Charset = 'ansi';
  DeflateLevel = 6;
  EncodingMode = 'base64';
  FirstChunk = true;
  LastChunk = true;
  UncommonOptions = '';

  /** The chunked work that has begun and not ended. */
  sequences: Partial<Record<Direction, Sequence>> = {};

  get hasCrypt2Header(): boolean {
    return /\bCrypt2CompressHdr\b/i.test(this.UncommonOptions);
  }

  get allowsGrowingFile(): boolean {
    return /\bAllowGrowingFile\b/i.test(this.UncommonOptions);
  }

  override warningsFor(): string[] {
    return this.UncommonOptions ? unknownKeywordWarnings(this.UncommonOptions, KEYWORDS) : [];
  }

  coding(direction: Direction): Coding {
    const format = this.Algorithm.trim().toLowerCase() as Format;
    if (!ALGORITHMS.includes(format)) {
      const reason = `the algorithm "${this.Algorithm}" is not supported: use ${ALGORITHMS.join(', ')}`;
      throw new ZipwrightError('UNSUPPORTED', reason);
    }
    const level = LEVELS[format] ?? levelMeant(this.DeflateLevel);
    return {
      format,
      decode: direction === 'decompress',
      level,
      onWarning: (reason) => note('warning', reason),
    };
  }
}
