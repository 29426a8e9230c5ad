// The option `volumeSize`, for any format that can be split.

import * as check from '../options/check';
import type { SourceSettings } from './entry-planner';

export const volumeSizeOf = (options: check.Fields): number | undefined =>
  options.get('volumeSize', check.integer(1, Number.MAX_SAFE_INTEGER));

/** A walk leaves out the volumes that are about to be replaced, whose paths are `stem` and then a number. */
export function withoutOldVolumes(settings: SourceSettings, stem: string): SourceSettings {
  return {
    ...settings,
    leavesOut({ content }) {
      const file = content.kind === 'file' && content.wasFound ? content.path.toString() : '';
      return file.startsWith(stem) && /^\d{2,}$/.test(file.slice(stem.length));
    },
  };
}
