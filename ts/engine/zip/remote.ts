// Opening an archive whose bytes are remote. The parser says which range it lacks, and is run again with it.

import { openZipRanges } from '../jobs/zip-arriving';
import type { HeldRange, Ranges, Span } from '../ranges';
import { Archive, type OpenOptions, openSettings } from './archive';
import type { Runner } from './windows';

/** The end record with both of ZIP64's. Without a comment, it says exactly where the directory is. */
export const TAIL_SIZE = 22 + 20 + 56;
// A well-formed archive needs two reads: its end and its directory. Others need scattered reads, which grow each time.
const MARGIN = 64 * 1024;

function widened({ offset, length }: Span, held: HeldRange[], size: number): Span {
  let start = Math.max(0, offset - MARGIN);
  let end = Math.min(size, offset + length + MARGIN);
  for (const range of held) {
    if (range.offset < offset) start = Math.max(start, range.offset + range.bytes.length);
    else end = Math.min(end, range.offset);
  }
  return { offset: start, length: end - start };
}

export async function openRemote(remote: Ranges, options: OpenOptions, runner: Runner): Promise<Archive> {
  const { codePage, ...limits } = openSettings(options);
  const { size, label = '' } = remote;
  const ranges: HeldRange[] = [];
  for (let span: Span = { offset: Math.max(0, size - TAIL_SIZE), length: Math.min(size, TAIL_SIZE) }; ; ) {
    const { offset, length } = span;
    if (length > 0) ranges.push({ offset, bytes: await remote.read(offset, length, runner.signal) });
    const { opened, missing } = await runner.run(
      openZipRanges({ size, label, ranges, ...limits }, { quiet: true }),
    );
    if (opened) return new Archive(opened, remote.label, codePage, remote);
    const adjoinsTail = ranges.length === 1 && missing.offset + missing.length === offset;
    span = adjoinsTail ? missing : widened(missing, ranges, size);
  }
}
