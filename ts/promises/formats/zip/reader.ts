import { OpenFile } from '../../../engine/input/open-file';
import { refuseEnclosedZip } from '../../../engine/input/other-formats';
import { openZipSpool } from '../../../engine/jobs/zip-arriving';
import { QUIET } from '../../../engine/operation';
import { Archive, openArchive } from '../../../engine/zip/archive';
import { openRemote } from '../../../engine/zip/remote';
import type { PromiseCall } from '../../call/promise-call';
import type { ArchiveInput } from '../../read/archive-input';
import type { ReadFormat, ReadSettings } from '../../read/archive-reader';
import { ZipDirectory } from './directory';
import { ZipPass } from './pass';
import { scanZipParts } from './scanning';

async function openInput(
  input: ArchiveInput,
  { codePage, limits }: ReadSettings,
  call: PromiseCall,
): Promise<Archive> {
  const options = { codePage, maxEntries: limits.maxEntries, maxDictionarySize: limits.maxDictionarySize };
  if (!input.seekable) await input.makeSeekable(limits, true, call);
  const source = input.seekable;
  if (source?.kind === 'path') return call.run(openArchive(source.path, options));
  if (source?.kind === 'bytes') return call.run(openArchive(source.bytes, options));
  const ranges = await input.ranges();
  const archive =
    ranges instanceof OpenFile
      ? new Archive(
          await call.run(openZipSpool({ spool: ranges.handle, ...options }, QUIET)),
          ranges.label,
          codePage,
        )
      : await openRemote(ranges, options, call);
  try {
    if (archive.mayHaveBytesInFront) refuseEnclosedZip(await input.start(call), input.path);
    return archive;
  } catch (error) {
    archive.close();
    throw error;
  }
}

export const zipFormat: ReadFormat = {
  async open(input, settings, call) {
    const archive = await openInput(input, settings, call);
    const directory = new ZipDirectory(archive, settings.limits.maxEntrySize);
    return {
      format: 'zip',
      directory,
      list: () => directory,
      beginPass: (task, passCall) => new ZipPass(archive, task, passCall),
      close: () => archive.close(),
    };
  },
  scan: scanZipParts,
};
