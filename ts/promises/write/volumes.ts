// The option `volumeSize`, for any format that can be split.

import * as check from '../options/check';

export const volumeSizeOf = (options: check.Fields): number | undefined =>
  options.get('volumeSize', check.integer(1, Number.MAX_SAFE_INTEGER));
