import { Chooser } from '../../../engine/extraction';
import { sizeInMemory } from '../../../engine/metadata/fields';
import { planCheck } from '../../../engine/tar/extract';
import type { TarCandidate } from '../../../engine/tar/verdicts';
import type { PromiseCall } from '../../call/promise-call';
import type { ArchiveInput } from '../../read/archive-input';
import type { ArchiveReader, Pass, PassTask, ReadFormat, ReadSettings } from '../../read/archive-reader';
import { drive, listEntries } from '../../read/pass';
import { TarBytes } from './bytes';
import { TarDirectory } from './directory';
import { directPath, TarPass } from './pass';
import { scanTarParts } from './scanning';

const BYTES_PER_EXTENT = 48;

const textOf = ({ fullName, stored, metadata }: TarCandidate): number =>
  fullName.length +
  stored.linkTarget.length +
  (stored.extents?.length ?? 0) * BYTES_PER_EXTENT +
  (metadata ? sizeInMemory(metadata) : 0);

class TarReader implements ArchiveReader {
  readonly format = 'tar';
  directory: TarDirectory | undefined;

  constructor(
    private readonly input: ArchiveInput,
    private readonly settings: ReadSettings,
  ) {}

  async list(call: PromiseCall): Promise<TarDirectory> {
    const { input, settings } = this;
    await input.makeSeekable(settings.limits, false, call);
    const ranges = await input.ranges(call);
    const chooser = new Chooser(settings, input.path);
    const options = {
      ...settings,
      overwrite: false,
      directory: undefined,
      chooser,
      wantsMetadata: true,
      checkpointsOver: ranges.size,
    };
    const pass = await TarPass.begin(input, options, call);
    try {
      const { entries, totalSize, warnings } = await listEntries(pass, chooser, textOf);
      const bytes = new TarBytes(ranges, await call.run(pass.session.checkpoints()));
      const named = warnings.map(({ name, reason }) => ({ name: name || (input.path ?? ''), reason }));
      this.directory = await TarDirectory.of(
        entries,
        { totalSize, warnings: named, bytes, path: input.path },
        call,
      );
      return this.directory;
    } finally {
      pass.close();
    }
  }

  async beginPass(task: PassTask, call: PromiseCall): Promise<Pass> {
    const { input } = this;
    const options = { ...task, concatenated: this.settings.concatenated };
    const bytesTotal = await input.size();
    call.totals = { bytesTotal };
    // Listing has verified it already.
    const mayCheck = bytesTotal !== undefined && !this.directory;
    const checking = mayCheck && (await call.run(planCheck(options, directPath(input))));
    if (checking) {
      const pass = await TarPass.begin(input, checking, call);
      await drive(pass, (entry) => checking.chooser.place(entry)).finally(() => pass.close());
    }
    return TarPass.begin(input, options, call, true);
  }

  close(): void {
    this.directory?.close();
  }
}

export const tarFormat: ReadFormat = {
  open: (input, settings) => new TarReader(input, settings),
  scan: scanTarParts,
};
