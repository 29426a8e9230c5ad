import { levelMeant } from '../../base/settings';
import type { Coding } from '../../engine/codec';
import { NO_BYTES } from '../../text/coder';
import { formatRfc822, parseDate } from '../../text/dates';
import { decodeBinary } from '../../text/encodings';
import { invalid } from '../runtime/failure';
import { LongCallModel } from '../runtime/long-call-model';
import { note } from '../runtime/method-call';
import { CkDateTimeModel } from '../support/date-time';

export class GzipModel extends LongCallModel {
  Comment = '';
  CompressionLevel = 6;
  ExtraData: Buffer = NO_BYTES;
  Filename = '';
  LastModStr = '';
  UseCurrentDate = false;

  get modifiedMs(): number {
    const time = this.LastModStr ? parseDate(this.LastModStr) : Date.now();
    if (time === undefined) throw invalid(`LastModStr is not an RFC 822 date: "${this.LastModStr}"`);
    return time;
  }

  encoding(name = this.Filename): Coding {
    const seconds = Math.floor(this.modifiedMs / 1000);
    const fits = seconds >= 0 && seconds < 2 ** 32;
    if (!fits) note('timeLeftOut', 'a gzip header holds only the years 1970 to 2105');
    const header = {
      name,
      comment: this.Comment,
      extra: this.ExtraData,
      modifiedSeconds: fits ? seconds : 0,
    };
    return { format: 'gzip', decode: false, level: levelMeant(this.CompressionLevel), header };
  }
}

export function GetDt(gzip: GzipModel): CkDateTimeModel {
  return new CkDateTimeModel(gzip.modifiedMs);
}

export function SetDt(gzip: GzipModel, date: CkDateTimeModel): void {
  gzip.LastModStr = formatRfc822(date.time, false);
}

export function SetExtraData(gzip: GzipModel, encoded: string, encoding: string): void {
  gzip.ExtraData = decodeBinary(encoded, encoding);
}
