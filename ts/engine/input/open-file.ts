import type { Handle } from '../../binding';
import { runAsync } from '../drivers';
import { release } from '../handles';
import { openPositional, readPositional } from '../jobs/files';
import { type Operation, QUIET } from '../operation';
import type { Ranges } from '../ranges';

/** A file that is held open and read by position. Close it. */
export class OpenFile implements Ranges {
  constructor(
    readonly handle: Handle<'positional'>,
    readonly size: number,
    readonly label: string | undefined,
  ) {}

  static *open(path: string): Operation<OpenFile> {
    const { file, size } = yield* openPositional({ path }, QUIET);
    return new OpenFile(file, size, path);
  }

  read(offset: number, length: number): Promise<Buffer> {
    return runAsync(readPositional({ file: this.handle, offset, length }, QUIET));
  }

  /** Jobs and archives that are reading it keep it open until they end. */
  close(): void {
    release(this.handle);
  }
}
