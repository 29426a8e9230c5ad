import type { Warning } from '../../engine/extraction';

/** An empty list of warnings is there to read but does not show, so a clean run prints and compares as the rest alone. */
export function withWarnings<Rest extends object>(
  rest: Rest,
  warnings: Warning[],
): Rest & { warnings: Warning[] } {
  const property = { value: warnings, enumerable: warnings.length > 0, writable: true, configurable: true };
  return Object.defineProperty(rest, 'warnings', property) as Rest & { warnings: Warning[] };
}
