// Makes the JavaScript of dist/; tsc adds the declarations. Node takes about half a millisecond to load a
// module, and a first call would need dozens, so they are joined into a few files. The two that hold
// most of the code, package.json's "imports", are loaded on first use.

import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { buildSync, transformSync } from 'esbuild';

const ENTRY_POINTS = ['index', 'delta/index', 'cli/main', 'promises/functions', 'generated/implementations'];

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

// A class that refers to itself comes out as `var Zip = class _Zip`, and users would see that name.
function withOwnClassNames(text: string): string {
  const renamed = new Set<string>();
  const declared = text.replace(/^var (\w+) = class _\1\b/gm, (_, name: string) => {
    renamed.add(name);
    return `class ${name}`;
  });
  return declared.replace(/\b_(\w+)/g, (whole, name: string) => (renamed.has(name) ? name : whole));
}

// The declarations have them, and they are a third of what `require` would have to read.
function withoutDocComments(text: string): string {
  return text.replace(/^ *\/\*\* .* \*\/\n/gm, '');
}

rmSync('dist', { recursive: true, force: true });
for (const { path: file, text } of outputFiles) {
  mkdirSync(path.dirname(file), { recursive: true });
  const { code } = transformSync(withoutDocComments(withOwnClassNames(text)), {
    format: 'cjs',
    platform: 'node',
    target: 'node20',
  });
  writeFileSync(file, code, { mode: code.startsWith('#!') ? 0o755 : 0o644 });
}
