// Dates as text and as DOS fields. A time is a number of milliseconds since 1970, as in `Date`.

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const ZONE_HOURS = new Map(
  Object.entries({
    z: 0,
    ut: 0,
    utc: 0,
    gmt: 0,
    edt: -4,
    est: -5,
    cdt: -5,
    cst: -6,
    mdt: -6,
    mst: -7,
    pdt: -7,
    pst: -8,
  }),
);
const MINUTE_MS = 60_000;
const DOS_FIRST_YEAR = 1980;
const DOS_LAST_YEAR = 2107;
const DOS_EARLIEST = 0x0021_0000;
const DOS_LATEST = 0xff9f_bf7d;

const RFC_822 =
  /^(?:[a-z]{3,9},? ?)?(\d\d?)[ -]([a-z]{3})[a-z]*[ -](\d{4}|\d\d)(?: (\d\d?):(\d\d)(?::(\d\d))?)?(?: ?([a-z]+|[+-]\d\d:?\d\d))?(?: \(.*\))?$/;
const ISO_8601 =
  /^(\d{4})-?(\d\d)-?(\d\d)(?:[t ](\d\d):?(\d\d)(?::?(\d\d)([.,]\d+)?)?)? ?(z|[+-]\d\d(?::?\d\d)?)?$/;

/** The month counts from 1. */
type Fields = [year: number, month: number, day: number, hour: number, minute: number, second: number];

const pad = (value: number): string => String(value).padStart(2, '0');
const normalise = (text: string): string => text.trim().toLowerCase().replace(/\s+/g, ' ');

/** Minutes east of UTC in the local zone at that time. */
export function localOffsetMinutes(time: number): number {
  return 0 - Math.round(new Date(time).getTimezoneOffset());
}

/** A date whose UTC fields show what a clock shows. */
function clock(time: number, local: boolean): Date {
  return new Date(local ? time + localOffsetMinutes(time) * MINUTE_MS : time);
}

function timeOfClock(shown: Date, local: boolean): number {
  return local ? new Date(shown.toISOString().slice(0, -1)).getTime() : shown.getTime();
}

function zoneMinutes(zone: string): number | undefined {
  const [, sign, hours, minutes = '0'] = /^([+-])([01]\d|2[0-3]):?([0-5]\d)?$/.exec(zone) ?? [];
  if (sign) return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
  const named = ZONE_HOURS.get(zone);
  return named === undefined ? undefined : named * 60;
}

function timeOf(
  [year, month, day, hour, minute, second]: Fields,
  zone: string | undefined,
): number | undefined {
  const shown = new Date(0);
  shown.setUTCFullYear(year, month - 1, day);
  if (shown.getUTCMonth() !== month - 1 || hour > 23 || minute > 59 || second > 60) return undefined;
  shown.setUTCHours(hour, minute, second);
  if (zone === undefined) return timeOfClock(shown, true);
  const offset = zoneMinutes(zone);
  return offset === undefined ? undefined : shown.getTime() - offset * MINUTE_MS;
}

/** Such as `Tue, 15 Nov 1994 12:45:26 GMT`. Without a zone it is local time. Undefined if not valid. */
export function parseRfc822(text: string): number | undefined {
  const [, day, month = '', digits, hour = 0, minute = 0, second = 0, zone] =
    RFC_822.exec(normalise(text)) ?? [];
  if (!digits) return undefined;
  const century = Number(digits) < 50 ? 2000 : 1900;
  const year = Number(digits) + (digits.length === 2 ? century : 0);
  return timeOf([year, MONTHS.indexOf(month) + 1, day, hour, minute, second].map(Number) as Fields, zone);
}

/** Such as `1994-11-15T12:45:26Z`, or the date alone. Without a zone it is local time. Undefined if not valid. */
export function parseIso8601(text: string): number | undefined {
  const [, year, month, day, hour = 0, minute = 0, second = 0, fraction = '', zone] =
    ISO_8601.exec(normalise(text)) ?? [];
  const time = year
    ? timeOf([year, month, day, hour, minute, second].map(Number) as Fields, zone)
    : undefined;
  return time === undefined ? undefined : time + Number(fraction.slice(1, 4).padEnd(3, '0'));
}

/** Either of the two forms. */
export function parseDate(text: string): number | undefined {
  return parseIso8601(text) ?? parseRfc822(text);
}

function formatOffset(time: number, separator: string): string {
  const offset = localOffsetMinutes(time);
  const minutes = Math.abs(offset);
  return `${offset < 0 ? '-' : '+'}${pad(Math.floor(minutes / 60))}${separator}${pad(minutes % 60)}`;
}

export function formatRfc822(time: number, local: boolean): string {
  const text = clock(time, local).toUTCString();
  return local ? text.replace('GMT', formatOffset(time, '')) : text;
}

/** RFC 3339, to the second. */
export function formatIso8601(time: number, local: boolean): string {
  return clock(time, local)
    .toISOString()
    .replace(/\.\d+Z$/, local ? formatOffset(time, ':') : 'Z');
}

/** Fills in `YYYY`, `MM`, `DD`, `hh`, `mm`, `ss` and `TZD`, the names in the W3C's note on ISO 8601. */
export function formatPattern(time: number, pattern: string, local: boolean): string {
  const fields = /^(?<YYYY>.+)-(?<MM>..)-(?<DD>..)T(?<hh>..):(?<mm>..):(?<ss>..)(?<TZD>.+)$/.exec(
    formatIso8601(time, local),
  )?.groups;
  return pattern.replace(/YYYY|MM|DD|hh|mm|ss|TZD/g, (name) => fields?.[name] ?? name);
}

/** The date in the high 16 bits and the time, to two seconds, in the low. Clamped to 1980-2107. */
export function toDosDateTime(time: number, local: boolean): number {
  const shown = clock(time, local);
  const year = shown.getUTCFullYear();
  if (year < DOS_FIRST_YEAR) return DOS_EARLIEST;
  if (year > DOS_LAST_YEAR) return DOS_LATEST;
  const date = ((year - DOS_FIRST_YEAR) << 9) | ((shown.getUTCMonth() + 1) << 5) | shown.getUTCDate();
  return (
    date * 0x10000 +
    ((shown.getUTCHours() << 11) | (shown.getUTCMinutes() << 5) | (shown.getUTCSeconds() >> 1))
  );
}

/** Undefined if the fields are not a date, as when they are all zero. */
export function fromDosDateTime(dos: number, local: boolean): number | undefined {
  const bits = (shift: number, count: number): number => (dos >>> shift) & ((1 << count) - 1);
  const fields: Fields = [
    DOS_FIRST_YEAR + bits(25, 7),
    bits(21, 4),
    bits(16, 5),
    bits(11, 5),
    bits(5, 6),
    bits(0, 5) * 2,
  ];
  return timeOf(fields, local ? undefined : 'z');
}
