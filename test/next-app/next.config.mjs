// The app that scripts/release/next.sh builds. It installs the package twice: `bundled-zipwright` is left to the
// bundler.
export default { output: 'standalone', serverExternalPackages: ['zipwright'] };
