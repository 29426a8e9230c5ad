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
    'FindFirstMatch(pattern: string, startIndex: int): count':
      '`Find` with the wildcards `*` and `?`, in the same case.',
    'GetString(index: int): string': 'The string at an index.',
    'GetStringLen(index: int): count': 'The length of the string at an index.',
    'InsertAt(index: int, text: string): void':
      'Inserts a string before an index, or at the nearer end if there is no such index.',
    'LastString(): string': 'The last string.',
    'LoadFromFile(path: string): status': '`LoadFromFile2` with the charset `ansi`.',
    'LoadFromFile2(path: string, charset: string): status': '`LoadFromText` with the text of a file.',
    'LoadFromText(text: string): void': 'Adds each line of the text that is not empty.',
    'LoadTaskResult(task: Task): status':
      'Makes this object stand for the one that a finished task returned. Fails if its result is of another type.',
    'Pop(): string': 'Removes the last string and returns it.',
    'Prepend(text: string): void': 'Adds a string at the start.',
    'Remove(text: string): void': 'Removes every string equal to this one.',
    'RemoveAt(index: int): status': 'Removes the string at an index.',
    'ReplaceAt(index: int, text: string): void': 'Replaces the string at an index.',
    'SaveNthToFile(index: int, path: string): status':
      'Writes the string at an index to a file, in the charset `ansi`.',
    'SaveToFile(path: string): status': '`SaveToFile2` with the charset `ansi`.',
    'SaveToFile2(path: string, charset: string): status': 'Writes what `SaveToText` returns to a file.',
    'SaveToText(): string!': 'The strings, with CRLF between them.',
    'Sort(ascending: boolean): void': 'Sorts by character code.',
    'SplitAndAppend(text: string, boundary: string): void':
      'Adds the parts of the text that `boundary` separates.',
    'StrAt(index: int): string': 'The same as `GetString`.',
    'Subtract(other: StringArray): void': 'Removes every string that the other list has.',
    'Union(other: StringArray): void': 'Adds each string of the other list that this one lacks.',
  },
} satisfies ClassDescription;
