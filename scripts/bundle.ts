// Makes the JavaScript of dist/; tsc adds the declarations. Node takes about half a millisecond to load a
// module, and a first call would need dozens, so they are joined into a few files. The two that hold
// most of the code, package.json's "imports", are loaded on first use.

import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { buildSync, transformSync } from 'esbuild';

const ENTRY_POINTS = ['index', 'delta/index', 'cli/main', 'node/functions', 'generated/implementations'];

// esbuild shares code between entry points only as ES modules, which not every Node 20 can `require`.
const { outputFiles } = buildSync({
  entryPoints: ENTRY_POINTS.map((name) => `ts/${name}.ts`),
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  external: ['#*'],
  outdir: 'dist',
  write: false,
});

rmSync('dist', { recursive: true, force: true });
for (const { path: file, text } of outputFiles) {
  mkdirSync(path.dirname(file), { recursive: true });
  const { code } = transformSync(text, { format: 'cjs', platform: 'node', target: 'node20' });
  writeFileSync(file, code, { mode: code.startsWith('#!') ? 0o755 : 0o644 });
}
