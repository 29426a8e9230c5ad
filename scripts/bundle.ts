// Makes the JavaScript of dist/; tsc adds the declarations. Node takes about half a millisecond to load a
// module, and a first call would need dozens, so they are joined into a few files. Those that hold
// most of the code, package.json's "imports", are loaded on first use.

import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { buildSync, transformSync } from 'esbuild';
import { BUNDLED_ADVICE } from '../ts/package';

const { imports } = JSON.parse(readFileSync('package.json', 'utf8')) as { imports: Record<string, string> };
const LAZY = Object.values(imports).flatMap((file) => /^\.\/dist\/(.+)\.js$/.exec(file)?.[1] ?? []);
const ENTRY_POINTS = ['index', 'delta/index', 'cli/main', ...LAZY];

// Under its own name, esbuild would put a wrapper around `require` that no file tracer sees through.
const REQUIRE = '__plainRequire';

// esbuild shares code between entry points only as ES modules, which not every Node 20 can `require`.
const { outputFiles } = buildSync({
  entryPoints: ENTRY_POINTS.map((name) => `ts/${name}.ts`),
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  // The command loads the package as any user does.
  external: ['#*', '../index'],
  define: { require: REQUIRE },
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

// File tracers follow a relative path, but not all of them follow a "#name".
function withTraceableRequires(text: string, file: string): string {
  return text.replaceAll(REQUIRE, 'require').replace(/\brequire\("(#[^"]+)"\)/g, (_, name: string) => {
    const target = imports[name];
    if (!target) throw new Error(`package.json's "imports" lacks ${name}`);
    return `require("./${path.relative(path.dirname(file), target).replaceAll(path.sep, '/')}")`;
  });
}

// In a bundle that is an ES module, the first `require` would fail with no word of what to do.
function bundlerGuard(file: string): string {
  if (path.basename(file) !== 'index.js') return '';
  return `if (typeof __dirname === "undefined") throw new Error(${JSON.stringify(BUNDLED_ADVICE)});`;
}

rmSync('dist', { recursive: true, force: true });
for (const { path: file, text } of outputFiles) {
  mkdirSync(path.dirname(file), { recursive: true });
  const source = withTraceableRequires(withoutDocComments(withOwnClassNames(text)), file);
  const { code } = transformSync(source, {
    banner: bundlerGuard(file),
    format: 'cjs',
    platform: 'node',
    target: 'node20',
  });
  writeFileSync(file, code, { mode: code.startsWith('#!') ? 0o755 : 0o644 });
}
