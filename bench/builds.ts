// Which zipwright a measured process loads: this checkout's or an earlier one, from source or prebuilt.

import { existsSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { ROOT, shell } from './system';

export interface Build {
  name: string;
  /** The variables that make a process load it. */
  env: NodeJS.ProcessEnv;
}

function buildIn(folder: string, name: string, usesPrebuild: boolean, addon?: string): Build {
  const prebuild = join(folder, 'prebuilds', `${process.platform}-${process.arch}`, 'zipwright.glibc.node');
  if (usesPrebuild && !existsSync(prebuild)) throw new Error(`there is no ${prebuild}`);
  return { name, env: { ZIPWRIGHT_BENCH_PACKAGE: folder, ZIPWRIGHT_ADDON: usesPrebuild ? prebuild : addon } };
}

export const currentBuild = (usesPrebuild: boolean): Build =>
  buildIn(ROOT, 'zipwright', usesPrebuild, process.env.ZIPWRIGHT_ADDON);

/** `source` is a commit, which is built under build/ on first use, or a folder that is built already. */
export function earlierBuild(source: string, usesPrebuild: boolean): Build {
  if (existsSync(join(source, 'dist', 'index.js')))
    return buildIn(resolve(source), `zipwright in ${basename(resolve(source))}`, usesPrebuild);
  const commit = shell('git -C "$1" rev-parse --short --verify "$2^{commit}"', ROOT, source).trim();
  const folder = join(ROOT, 'build', `bench-${commit}${usesPrebuild ? '-prebuild' : ''}`);
  const finished = join(folder, 'built');
  if (!existsSync(finished)) {
    console.error(`Building ${commit} in ${folder}`);
    shell(
      `rm -rf "$3"; mkdir -p "$3"; git -C "$1" archive "$2" | tar -x -C "$3"; cd "$3"
       npm ci --ignore-scripts --no-audit --no-fund >install.log; npm run "$4" >build.log`,
      ROOT,
      commit,
      folder,
      usesPrebuild ? 'build:ts' : 'build:all',
    );
    writeFileSync(finished, '');
  }
  return buildIn(folder, `zipwright at ${commit}`, usesPrebuild);
}
