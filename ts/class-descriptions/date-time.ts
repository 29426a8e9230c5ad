import type { ClassDescription } from './description';

export default {
  name: 'CkDateTime',
  doc: 'A moment in the years 0 to 9999. A new one holds the current time.',
  module: 'support/date-time',
  properties: {
    'readonly UtcOffset: int': 'The seconds by which the local zone is ahead of UTC at this moment.',
  },
  methods: {
    'AddDays(days: int): status': 'Moves it by days of 24 hours; a negative number goes back.',
    'AddSeconds(seconds: int): status': 'Moves it by seconds; a negative number goes back.',
    'DiffSeconds(other: CkDateTime): int': 'This moment minus the other, in seconds.',
    'GetAsDosDate(local: boolean): int':
      'The DOS date in the high 16 bits and time in the low, clamped to 1980-2107.',
    'GetAsRfc822(local: boolean): string!':
      'Such as `Tue, 15 Nov 1994 12:45:26 GMT`, or local time with its offset.',
    'GetAsTimestamp(local: boolean): string!':
      'Such as `1994-11-15T12:45:26Z`, or local time with its offset.',
    'GetAsUnixTime(local: boolean): int': 'Seconds since 1970; `local` adds `UtcOffset`.',
    'SetFromCurrentSystemTime(): status': 'Sets it to now.',
    'SetFromDosDate(local: boolean, dosDateTime: int): status': 'The reverse of `GetAsDosDate`.',
    'SetFromRfc822(text: string): status': 'Reads an RFC 822 date. One without a zone is local time.',
    'SetFromTimestamp(text: string): status': 'Reads an ISO 8601 date. One without a zone is local time.',
    'SetFromUnixTime(local: boolean, seconds: int): status': 'The reverse of `GetAsUnixTime`.',
  },
} satisfies ClassDescription;
