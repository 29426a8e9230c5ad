import type { ClassDescription } from './description';

export default {
  name: 'StringArray',
  doc: 'A list of strings, such as file patterns.',
  module: 'support/string-array',
  properties: {
    'readonly Count: int': 'The number of strings.',
    'readonly Length: int': 'The same as `Count`.',
    'Trim: boolean': 'Removes white space from both ends of each string as it is added.',
    'Unique: boolean': 'Leaves out, without failing, a string that the list already has.',
  },
  methods: {
    'Append(text: string): status': 'Adds a string at the end.',
    'Clear(): void': 'Removes all strings.',
    'Contains(text: string): boolean': 'Whether the list has this string, in the same case.',
    'Find(text: string, startIndex: int): count': 'The first index of a string from `startIndex` on, or -1.',
    'GetString(index: int): string': 'The string at an index.',
    'InsertAt(index: int, text: string): void':
      'Inserts a string before an index, or at the nearer end if there is no such index.',
    'LoadFromText(text: string): void': 'Adds each line of the text that is not empty.',
    'Remove(text: string): void': 'Removes every string equal to this one.',
    'RemoveAt(index: int): status': 'Removes the string at an index.',
    'SaveToText(): string!': 'The strings, with CRLF between them.',
    'Sort(ascending: boolean): void': 'Sorts by character code.',
    'SplitAndAppend(text: string, boundary: string): void':
      'Adds the parts of the text that `boundary` separates.',
  },
} satisfies ClassDescription;
