import { functions } from './load';
import type { HttpSourceOptions, RangeSource } from './source-types';

/** One version of an object on a server, for `openZip` and `unzip` to read by range. The URL may be presigned. */
export function httpSource(url: string | URL, options?: HttpSourceOptions): Promise<RangeSource> {
  return functions().httpSource(url, options);
}
