// The package has no types of its own.
declare module 'node-gyp-build' {
  export function resolve(root: string): string;
}
