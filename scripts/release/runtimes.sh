#!/usr/bin/env bash
# Bun and Deno: each uses the installed tarball, and then runs the tests that do not depend on Node's own ways.
#
#   scripts/release/runtimes.sh [bun] [deno]     both by default

source "$(dirname "$0")/tools.sh"
(($# > 0)) || set -- bun deno
install_packages "${TEST_PACKAGES[@]}"
install_node
install_modules

# Others expect a sorted readdir, libuv's pool, or a spawnSync that takes megabytes of input, on which Deno hangs.
readonly TESTS=(test/{node-reader,stream,zip-encryption}.test.js)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export DENO_DIR=$work/deno-cache
install_for_trial "$work"

try_bun() {
  fetch_tool bun @oven/bun-linux-x64@1.5.0
  local bun=$PWD/build/tools/bun/node_modules/@oven/bun-linux-x64/bin/bun
  try_installed "$work" "$bun" --no-install
  on_prebuild "$bun" test --timeout 120000 "${TESTS[@]/#/./}"
}

try_deno() {
  fetch_tool deno @deno/linux-x64-glibc@2.9.6
  local deno=$PWD/build/tools/deno/node_modules/@deno/linux-x64-glibc/deno
  try_installed "$work" "$deno" run --no-lock --allow-{ffi,read,write,env}
  on_prebuild "$deno" test --no-lock --no-check --allow-all "${TESTS[@]}"
}

on_prebuild() { ZIPWRIGHT_ADDON=$PWD/prebuilds/linux-x64/zipwright.glibc.node timeout 600 "$@"; }

for runtime in "$@"; do
  "try_$runtime"
  echo "$runtime: passed"
done
