import {
  formatIso8601,
  formatPattern,
  formatRfc822,
  fromDosDateTime,
  localOffsetMinutes,
  parseIso8601,
  parseRfc822,
  toDosDateTime,
} from '../../text/dates';
import { invalid } from '../runtime/failure';
import { Model } from '../runtime/model';

export { LoadTaskResult } from '../runtime/task-loading';

const SECOND_MS = 1000;
const DAY_SECONDS = 86_400;
const UNIT_SECONDS = new Map(Object.entries({ second: 1, minute: 60, hour: 3600, day: DAY_SECONDS }));
// 1970 as an OLE date.
const OLE_EPOCH_DAYS = 25_569;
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

  get IsDst(): number {
    // One of January and July is on standard time in either hemisphere.
    const offsets = [0, 6].map((month) => localOffsetMinutes(new Date(this.time).setUTCMonth(month, 1)));
    return Number(localOffsetMinutes(this.time) > Math.min(...offsets));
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

function millisecondsIn(count: number, units: string): number {
  const seconds = UNIT_SECONDS.get(units.toLowerCase().replace(/s$/, ''));
  if (!seconds) throw invalid(`the units are "${units}": use seconds, minutes, hours or days`);
  return count * seconds * SECOND_MS;
}

export function ExpiresWithin(date: CkDateTimeModel, count: number, units: string): boolean {
  return date.time <= Date.now() + millisecondsIn(count, units);
}

export function OlderThan(date: CkDateTimeModel, count: number, units: string): boolean {
  return date.time < Date.now() - millisecondsIn(count, units);
}

export function GetAsIso8601(date: CkDateTimeModel, format: string, local: boolean): string {
  return formatPattern(date.time, format, local);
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

export const GetAsUnixTime64 = GetAsUnixTime;

export function GetAsUnixTimeDbl(date: CkDateTimeModel, local: boolean): number {
  return date.time / SECOND_MS + (local ? date.UtcOffset : 0);
}

export function GetAsUnixTimeStr(date: CkDateTimeModel, local: boolean): string {
  return String(GetAsUnixTime(date, local));
}

// The fraction of a negative OLE date counts forward from its midnight: -1.25 is 06:00 on the day before day 0.
export function GetAsOleDate(date: CkDateTimeModel, local: boolean): number {
  const days = GetAsUnixTimeDbl(date, local) / DAY_SECONDS + OLE_EPOCH_DAYS;
  return days < 0 ? 2 * Math.floor(days) - days : days;
}

export function SetFromOleDate(date: CkDateTimeModel, local: boolean, ole: number): void {
  SetFromUnixTime(date, local, (Math.trunc(ole) + Math.abs(ole % 1) - OLE_EPOCH_DAYS) * DAY_SECONDS);
}

export function Serialize(date: CkDateTimeModel): string {
  return formatPattern(date.time, 'YYYY MM DD hh mm ss 1', false).split(' ').map(Number).join(' ');
}

export function DeSerialize(date: CkDateTimeModel, text: string): void {
  const [year = '', ...rest] = /^(\d{1,4})( \d\d?){5} [01]$/.test(text.trim()) ? text.trim().split(' ') : [];
  const [month, day, hour, minute, second, utc] = rest.map((field) => field.padStart(2, '0'));
  const stamp = `${year.padStart(4, '0')}-${month}-${day}T${hour}:${minute}:${second}${utc === '01' ? 'Z' : ''}`;
  setParsed(date, parseIso8601(stamp), text, 'serialized');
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
  const shown = Math.round(seconds * SECOND_MS);
  // The offset depends on the moment that is sought, so the first is only a guess.
  const offsetAt = (time: number): number => localOffsetMinutes(time) * 60 * SECOND_MS;
  set(date, local ? shown - offsetAt(shown - offsetAt(shown)) : shown);
}

export { SetFromUnixTime as SetFromUnixTime64, SetFromUnixTime as SetFromUnixTimeDbl };
