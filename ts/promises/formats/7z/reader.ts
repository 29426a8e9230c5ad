import { release } from '../../../engine/handles';
import { OpenFile } from '../../../engine/input/open-file';
import * as jobs from '../../../engine/jobs/sevenzip-read';
import { QUIET } from '../../../engine/operation';
import type { HeldRange, Span } from '../../../engine/ranges';
import type { PromiseCall } from '../../call/promise-call';
import type { ArchiveInput } from '../../read/archive-input';
import type { ReadFormat, ReadSettings } from '../../read/archive-reader';
import { BlockAccess, SevenZipArchive, type SevenZipBytes } from './archive';
import { Cursors } from './cursors';
import { SevenZipDirectory } from './directory';
import { SevenZipPass } from './pass';

const FIRST_HEADER_REQUEST = 1024 * 1024;

/** `isOurs` says that closing the input would not release the file. */
async function bytesOf(
  input: ArchiveInput,
  { limits }: ReadSettings,
  call: PromiseCall,
): Promise<SevenZipBytes & { isOurs?: boolean }> {
  await input.makeSeekable(limits, false, call);
  const source = input.seekable;
  if (source?.kind === 'path')
    return { ...(await call.run(jobs.openSevenZipFiles({ path: source.path }, QUIET))), isOurs: true };
  if (source?.kind === 'bytes')
    return {
      file: await call.run(jobs.holdBytes({ bytes: source.bytes }, QUIET)),
      size: source.bytes.length,
      isOurs: true,
    };
  const ranges = await input.ranges();
  return ranges instanceof OpenFile
    ? { file: ranges.handle, size: ranges.size }
    : { remote: ranges, size: ranges.size };
}

/** A compressed header lies just before the record that describes it, and is read a little at a time. */
function widened(missing: Span, held: HeldRange[]): Span {
  const next = Math.min(...held.map(({ offset }) => offset).filter((offset) => offset > missing.offset));
  if (next === Number.POSITIVE_INFINITY) return missing;
  const most = held.reduce((total, { bytes }) => total + bytes.length, FIRST_HEADER_REQUEST);
  return { offset: missing.offset, length: Math.min(next - missing.offset, Math.max(most, missing.length)) };
}

async function readHeader(
  access: BlockAccess,
  { passwords, limits: { maxEntries } }: ReadSettings,
  label: string,
  call: PromiseCall,
): Promise<jobs.OpenedSevenZip> {
  const { remote } = access.bytes;
  const ranges: HeldRange[] = [];
  return passwords.use(undefined, call, async (password) => {
    const request = { access: await access.with(password, call), ranges, label, maxEntries };
    for (;;) {
      const { opened, missing } = await call.run(jobs.openSevenZip(request, QUIET));
      if (opened) return opened;
      const { offset, length } = widened(missing, ranges);
      ranges.push({ offset, bytes: (await remote?.read(offset, length, call.signal)) as Uint8Array });
    }
  });
}

export const sevenZipFormat: ReadFormat = {
  async open(input, settings, call) {
    const bytes = await bytesOf(input, settings, call);
    const access = new BlockAccess(bytes, settings.limits);
    const closeBytes = (): void => {
      access.close();
      if (bytes.isOurs && bytes.file) release(bytes.file);
    };
    const opened = await readHeader(access, settings, input.path ?? '', call).catch((error: unknown) => {
      closeBytes();
      throw error;
    });
    const archive = new SevenZipArchive(opened, access, input.path, input.name);
    const cursors = new Cursors(archive);
    const directory = new SevenZipDirectory(archive, cursors);
    return {
      format: '7z',
      directory,
      list: () => directory,
      beginPass: (task, passCall) => new SevenZipPass(archive, cursors, task, passCall),
      close() {
        cursors.close();
        release(archive.handle);
        closeBytes();
      },
    };
  },
};
