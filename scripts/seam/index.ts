// Writes both sides of the seam from ts/seam/: ts/engine/jobs/ and native/generated/, and a fingerprint
// by which an addon from other sources is refused.

import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { NOTICE, ROOT, readAreas } from './areas';
import { emitAllJobs, emitTable, emitTypes, fileStem } from './cpp';
import { emitModules } from './typescript';

// A file that is left as it was is not compiled again.
function fill(folder: string, files: Map<string, string>): void {
  const at = (name = ''): string => path.join(ROOT, folder, name);
  mkdirSync(at(), { recursive: true });
  for (const name of readdirSync(at())) if (!files.has(name)) rmSync(at(name));
  for (const [name, text] of files)
    if (!existsSync(at(name)) || readFileSync(at(name), 'utf8') !== text) writeFileSync(at(name), text);
}

const areas = readAreas();
const headers = new Map(
  areas.flatMap((area): [string, string][] => [
    [`${fileStem(area.name)}.h`, emitTypes(area)],
    [`${fileStem(area.name)}_table.h`, emitTable(area)],
  ]),
);
const fingerprint = createHash('sha256')
  .update([...headers.values()].join())
  .digest('hex')
  .slice(0, 16);
fill('native/generated', headers.set('all_jobs.h', emitAllJobs(areas, fingerprint)));

const modules = new Map(emitModules(areas).map((text, index) => [`${areas[index]?.name}.ts`, text]));
fill('ts/engine/jobs', modules);
writeFileSync(
  path.join(ROOT, 'ts', 'seam-fingerprint.ts'),
  `${NOTICE}\nexport const SEAM_FINGERPRINT = '${fingerprint}';\n`,
);
