import { settings } from '../../base/settings';
import { binding } from '../../binding';
import { Model } from './model';

const UNLOCKED = 2;
const MOST_THREADS = 500;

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

/** Also serves as `UnlockComponent`. There is nothing to unlock. */
export function UnlockBundle(_model: Model, _code: string): void {}

export function IsUnlocked(): boolean {
  return true;
}
