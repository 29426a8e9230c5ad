#!/usr/bin/env bash
# Checks what users get: lints the tarball, installs it and the last commit with no compiler and uses
# both, then runs the tests on the prebuild with each line of Node in NODE_LINES (by default 20, 22 and 24).

source "$(dirname "$0")/tools.sh"
install_packages git musl "llvm-$LLVM" "${TEST_PACKAGES[@]}"
install_node
install_modules

checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

[[ -n ${ZIPWRIGHT_TARBALL:-} ]] || rm -rf dist
pack_into "$work"
npx tsx scripts/release/check-prebuilds.ts
npx publint --strict "$tarball"
npx attw "$tarball"
size=$(tar -xzOf "$tarball" | wc -c)
((size <= 36000000)) || { echo "The installed package takes $size bytes, which is over 36 MB" >&2 && exit 1; }

try_install() (
  export CC=false CXX=false
  cd "$(mktemp -d "$work/user.XXXXXX")"
  echo '{}' >package.json
  npm install --no-audit --no-fund "$1"
  [[ ! -d node_modules/zipwright/build ]]
  # A build from source needs the headers that git does not hold.
  diff -r "$checkout/native" node_modules/zipwright/native
  diff -r "$checkout/prebuilds" node_modules/zipwright/prebuilds
  cp -r "$checkout/docs" folder
  cp "$checkout/examples/round-trip.mjs" .
  node round-trip.mjs folder
  node -e "
    const { features, Zip } = require('zipwright');
    require('node:assert').ok(features.libdeflate && require('zipwright/delta').deltaCodec);
    const zip = new Zip();
    const done = zip.NewZip('a.zip') && zip.AppendFiles('folder', true) && zip.WriteZip() && zip.Unzip('required') > 0;
    require('node:assert').ok(done, zip.LastErrorText);"
  npx zipwright zip b.zip folder
  npx zipwright unzip b.zip -d commanded
  diff -r folder required/folder
  diff -r folder commanded/folder
)

try_install "$tarball"
try_install "git+file://$checkout"

for line in ${NODE_LINES-20 22 24}; do
  (
    use_node "$line"
    scripts/release/test-prebuild.sh
  )
done
