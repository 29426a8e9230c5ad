import type { Operation } from '../../engine/operation';
import type { Handler } from '../runtime/long-call-model';
import { note, raise } from '../runtime/method-call';

/** Lists a skipped file in the log. Returns whether there was a reason to. */
export function noteSkipped(name: string, reason: string | undefined): boolean {
  if (reason !== undefined) note('skipped', `${name}: ${reason}`);
  return reason !== undefined;
}

export function noteWarning(name: string, reason: string): void {
  note('warning', name ? `${name}: ${reason}` : reason);
}

/** Raises `begin`, does the work, and raises `end` however the work ended. */
export function* withBeginAndEndEvents<Result>(
  begin: Handler | undefined,
  end: Handler | undefined,
  work: () => Operation<Result>,
): Operation<Result> {
  raise(begin);
  try {
    return yield* work();
  } finally {
    raise(end);
  }
}
