import { settings } from '../../base/settings';
import { binding } from '../../binding';
import { blockUntil } from '../../engine/run';
import { ZipwrightError } from '../../error';
import { Model } from './model';
import { liveTaskRuns } from './task-run';

const UNLOCKED = 2;
const MOST_THREADS = 500;
const LONGEST_STOP_MS = 30_000;

export class GlobalModel extends Model {
  readonly UnlockStatus = UNLOCKED;

  get AnsiCodePage(): number {
    return settings.ansiCodePage || binding().ansiCodePage();
  }

  set AnsiCodePage(codePage: number) {
    settings.ansiCodePage = codePage;
  }

  get MaxThreads(): number {
    return settings.maxThreads;
  }

  set MaxThreads(count: number) {
    settings.maxThreads = Math.min(Math.max(count, 0), MOST_THREADS);
  }
}

export function FinalizeThreadPool(): void {
  const runs = [...liveTaskRuns];
  for (const run of runs) run.call.abort();
  // A task whose handler made this call cannot end before it returns.
  if (!blockUntil(() => runs.every((run) => run.finished || run.call.raising), LONGEST_STOP_MS))
    throw new ZipwrightError('TIMEOUT', `a task did not stop within ${LONGEST_STOP_MS} ms`);
}

/** Also serves as `UnlockComponent`. There is nothing to unlock. */
export function UnlockBundle(_model: Model, _code: string): void {}

export function IsUnlocked(): boolean {
  return true;
}
