import type { Coding, Format } from '../../engine/codec';
import { ZipwrightError } from '../../error';
import { LongCallModel } from '../runtime/long-call-model';
import { unknownKeywordWarnings } from '../runtime/uncommon-options';
import type { Sequence } from './sequence';

export type Direction = 'compress' | 'decompress';

const ALGORITHMS: Format[] = ['deflate', 'zlib', 'bzip2', 'lzw'];
// Largest blocks and codes, as the bzip2 and compress programs choose.
const OTHER_LEVEL = 9;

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

  override warningsFor(): string[] {
    return this.UncommonOptions ? unknownKeywordWarnings(this.UncommonOptions, ['Crypt2CompressHdr']) : [];
  }

  coding(direction: Direction): Coding {
    const format = this.Algorithm.trim().toLowerCase() as Format;
    if (!ALGORITHMS.includes(format)) {
      const reason = `the algorithm "${this.Algorithm}" is not supported: use ${ALGORITHMS.join(', ')}`;
      throw new ZipwrightError('UNSUPPORTED', reason);
    }
    const level = format === 'deflate' || format === 'zlib' ? this.DeflateLevel : OTHER_LEVEL;
    return { format, decode: direction === 'decompress', level };
  }
}
