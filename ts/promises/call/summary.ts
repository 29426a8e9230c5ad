import type { Warning } from '../../engine/extraction';

/** Adds `warnings` to a summary. An empty list is not enumerable, so printing and deep comparison ignore it. */
export function withWarnings<Rest extends object>(
  rest: Rest,
  warnings: Warning[],
): Rest & { warnings: Warning[] } {
  const property = { value: warnings, enumerable: warnings.length > 0, writable: true, configurable: true };
  return Object.defineProperty(rest, 'warnings', property) as Rest & { warnings: Warning[] };
}
