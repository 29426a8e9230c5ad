import {
  formatIso8601,
  formatRfc822,
  fromDosDateTime,
  localOffsetMinutes,
  parseIso8601,
  parseRfc822,
  toDosDateTime,
} from '../../text/dates';
import { invalid } from '../runtime/failure';
import { Model } from '../runtime/model';

const SECOND_MS = 1000;
const DAY_SECONDS = 86_400;
const EARLIEST = Date.parse('0000-01-01T00:00:00Z');
const LATEST = Date.parse('9999-12-31T23:59:59.999Z');

export class CkDateTimeModel extends Model {
  /** `time` is in milliseconds since 1970. */
  constructor(public time = Date.now()) {
    super();
  }

  get UtcOffset(): number {
    return localOffsetMinutes(this.time) * 60;
  }
}

function set(date: CkDateTimeModel, time: number): void {
  if (!(time >= EARLIEST && time <= LATEST)) throw invalid('the date is outside the years 0 to 9999');
  date.time = time;
}

function setParsed(
  date: CkDateTimeModel,
  time: number | undefined,
  input: string | number,
  form: string,
): void {
  if (time === undefined) throw invalid(`"${input}" is not a valid ${form} date`);
  set(date, time);
}

export function AddSeconds(date: CkDateTimeModel, seconds: number): void {
  set(date, date.time + seconds * SECOND_MS);
}

export function AddDays(date: CkDateTimeModel, days: number): void {
  AddSeconds(date, days * DAY_SECONDS);
}

export function DiffSeconds(date: CkDateTimeModel, other: CkDateTimeModel): number {
  return GetAsUnixTime(date, false) - GetAsUnixTime(other, false);
}

export function GetAsDosDate(date: CkDateTimeModel, local: boolean): number {
  return toDosDateTime(date.time, local);
}

export function GetAsRfc822(date: CkDateTimeModel, local: boolean): string {
  return formatRfc822(date.time, local);
}

export function GetAsTimestamp(date: CkDateTimeModel, local: boolean): string {
  return formatIso8601(date.time, local);
}

export function GetAsUnixTime(date: CkDateTimeModel, local: boolean): number {
  return Math.floor(date.time / SECOND_MS) + (local ? date.UtcOffset : 0);
}

export function SetFromCurrentSystemTime(date: CkDateTimeModel): void {
  set(date, Date.now());
}

export function SetFromDosDate(date: CkDateTimeModel, local: boolean, dos: number): void {
  const fits = dos >= -(2 ** 31) && dos < 2 ** 32;
  setParsed(date, fits ? fromDosDateTime(dos, local) : undefined, dos, 'DOS');
}

export function SetFromRfc822(date: CkDateTimeModel, text: string): void {
  setParsed(date, parseRfc822(text), text, 'RFC 822');
}

export function SetFromTimestamp(date: CkDateTimeModel, text: string): void {
  setParsed(date, parseIso8601(text), text, 'ISO 8601');
}

export function SetFromUnixTime(date: CkDateTimeModel, local: boolean, seconds: number): void {
  const shown = seconds * SECOND_MS;
  // The offset depends on the moment that is sought, so the first is only a guess.
  const offsetAt = (time: number): number => localOffsetMinutes(time) * 60 * SECOND_MS;
  set(date, local ? shown - offsetAt(shown - offsetAt(shown)) : shown);
}
