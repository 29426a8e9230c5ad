// Where the package keeps its own files. Shared code is bundled into dist/ itself, so the paths hold there too.

// Next.js and serverless hosts deploy only the files that they can trace. They follow `path.join(__dirname, …)`,
// but not through the wrapper that an `import` of node:path would be built into.
const path: typeof import('node:path') = require('node:path');

/** Holds a folder for each platform, such as `linux-x64`. */
export const PREBUILDS = path.join(__dirname, '../prebuilds');

/** Exists only where no prebuild fits, or in a checkout. */
export const SOURCE_BUILD = path.join(__dirname, '../build/addon/Release');

export function version(): string {
  return (require('#package') as { version: string }).version;
}

/** Also thrown by the first line of the built package, where a bundler has left it no `__dirname`. */
export const BUNDLED_ADVICE =
  'zipwright has been bundled, which parts it from its native addon. Mark it as external. ' +
  "Next.js: serverExternalPackages: ['zipwright'] in next.config. " +
  "webpack: externals: { zipwright: 'commonjs zipwright' }. " +
  'esbuild: --external:zipwright. ' +
  "Vite and Rollup: external: ['zipwright'].";
