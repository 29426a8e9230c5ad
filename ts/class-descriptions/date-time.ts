import type { ClassDescription } from './description';

export default {
  name: 'CkDateTime',
  doc: 'A moment in the years 0 to 9999. A new one holds the current time.',
  module: 'support/date-time',
  properties: {
    'readonly IsDst: int': '1 if the local zone is on daylight saving time at this moment, else 0.',
    'readonly UtcOffset: int': 'The seconds by which the local zone is ahead of UTC at this moment.',
  },
  methods: {
    'AddDays(days: int): status': 'Moves it by days of 24 hours; a negative number goes back.',
    'AddSeconds(seconds: int): status': 'Moves it by seconds; a negative number goes back.',
    'DeSerialize(text: string): void': 'The reverse of `Serialize`. A last number of 0 means local time.',
    'DiffSeconds(other: CkDateTime): int': 'This moment minus the other, in seconds.',
    'ExpiresWithin(count: int, units: string): boolean':
      'Whether it is no later than so many `seconds`, `minutes`, `hours` or `days` from now.',
    'GetAsDosDate(local: boolean): int':
      'The DOS date in the high 16 bits and time in the low, clamped to 1980-2107.',
    'GetAsIso8601(format: string, local: boolean): string!':
      'The format, with `YYYY`, `MM`, `DD`, `hh`, `mm`, `ss` and `TZD` (`Z` or the offset) filled in.',
    'GetAsOleDate(local: boolean): number':
      'Days since 30 December 1899, with the time of day as the fraction.',
    'GetAsRfc822(local: boolean): string!':
      'Such as `Tue, 15 Nov 1994 12:45:26 GMT`, or local time with its offset.',
    'GetAsTimestamp(local: boolean): string!':
      'Such as `1994-11-15T12:45:26Z`, or local time with its offset.',
    'GetAsUnixTime(local: boolean): int': 'Seconds since 1970; `local` adds `UtcOffset`.',
    'GetAsUnixTime64(local: boolean): int': 'The same as `GetAsUnixTime`.',
    'GetAsUnixTimeDbl(local: boolean): number': '`GetAsUnixTime` with the fraction of the second.',
    'GetAsUnixTimeStr(local: boolean): string!': '`GetAsUnixTime` in decimal.',
    'LoadTaskResult(task: Task): status':
      'Makes this object stand for the one that a finished task returned. Fails if its result is of another type.',
    'OlderThan(count: int, units: string): boolean':
      'Whether it is more than so many `seconds`, `minutes`, `hours` or `days` ago.',
    'Serialize(): string!':
      'The year, month, day, hour, minute and second in UTC, and then 1, with spaces between.',
    'SetFromCurrentSystemTime(): status': 'Sets it to now.',
    'SetFromDosDate(local: boolean, dosDateTime: int): status': 'The reverse of `GetAsDosDate`.',
    'SetFromOleDate(local: boolean, days: number): status': 'The reverse of `GetAsOleDate`.',
    'SetFromRfc822(text: string): status': 'Reads an RFC 822 date. One without a zone is local time.',
    'SetFromTimestamp(text: string): status': 'Reads an ISO 8601 date. One without a zone is local time.',
    'SetFromUnixTime(local: boolean, seconds: int): status': 'The reverse of `GetAsUnixTime`.',
    'SetFromUnixTime64(local: boolean, seconds: int): status': 'The same as `SetFromUnixTime`.',
    'SetFromUnixTimeDbl(local: boolean, seconds: number): status': 'The reverse of `GetAsUnixTimeDbl`.',
  },
} satisfies ClassDescription;
