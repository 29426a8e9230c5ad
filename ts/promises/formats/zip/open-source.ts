import type { Limits } from '../../../engine/extraction';
import { type Archive, openArchive } from '../../../engine/zip/archive';
import { openRemote } from '../../../engine/zip/remote';
import type { PromiseCall } from '../../call/promise-call';
import { chunksOf, type Source } from '../../sources/sources';
import { openSpooled } from '../../sources/spool';

/** Opens a ZIP from any source. A stream is first read to its end. */
export async function openSource(
  source: Source,
  { codePage, limits }: { codePage: number; limits: Limits },
  call: PromiseCall,
): Promise<Archive> {
  const options = { codePage, limits, maxEntries: limits.maxEntries };
  if (source.kind === 'ranges') return openRemote(await source.open(), options, call);
  if (source.kind === 'stream') return openSpooled(chunksOf(source, call), options, call);
  return call.run(openArchive(source.kind === 'path' ? source.path : source.bytes, options));
}
