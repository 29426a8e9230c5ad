#!/usr/bin/env bash
# Builds and tests for Windows on Debian 12 or 13, with mingw-w64 and Wine.
#
#   scripts/windows.sh                install, build and test
#   scripts/windows.sh install        the toolchain and Wine (as root, or through sudo)
#   scripts/windows.sh addon          build/windows/out/Release/zipwright.node and zipwright-sfx.exe
#   scripts/windows.sh build          those, and the Linux addon, the Linux stub and the TypeScript
#   scripts/windows.sh test [files]   the suite with Node for Windows, and one file of it with Node renamed
#   scripts/windows.sh dialogs        the self-extractor's dialogs, on a virtual display
#   scripts/windows.sh node [args]    Node for Windows, with the addon
#   scripts/windows.sh prebuild STEP  `test`, `dialogs` or `node` on prebuilds/win32-x64, building nothing

source "$(dirname "$0")/setup.sh"

readonly work=$PWD/build/windows
binaries=$work/out/Release
export WINEPREFIX=$work/prefix WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe=' LC_ALL=C.UTF-8

install() {
  install_packages cmake ninja-build g++-mingw-w64-x86-64-posix libz-mingw-w64-dev wine wine64 xvfb xdotool imagemagick fonts-dejavu-core
  install_node
  install_modules
}

addon() {
  install
  npm run --silent build:seam
  cmake -S . -B "$work/out" -G Ninja -DCMAKE_BUILD_TYPE=Release \
    -DCMAKE_TOOLCHAIN_FILE="$PWD/cmake/mingw_toolchain.cmake" \
    -DCMAKE_JS_INC="$PWD/node_modules/node-api-headers/include;$PWD/node_modules/node-addon-api"
  cmake --build "$work/out" --parallel "$(nproc)"
}

build() {
  addon
  build_from_source
}

prepare_wine() {
  install_node
  mkdir -p "$work"
  from_conda_forge "$work/conda-node" nodejs=20 --platform win-64
  cp -u "$work/conda-node/node.exe" "$work"
  # Node refuses to start on the version of Windows that a new prefix reports.
  [[ -d $WINEPREFIX ]] || wine winecfg -v win10
  trap stop_wine EXIT
}

# Windows keeps a file that is still open, so tests leave some of their folders behind.
stop_wine() {
  wineserver -k || true
  wineserver -w
  find "$WINEPREFIX/drive_c/users" -type d -name 'zipwright-test-*' -prune -exec rm -rf {} +
}

# Node under Wine cannot use a Unix pipe as a standard stream, so its output goes through a file.
run_node() {
  local host=$1 log status=0
  shift
  log=$(mktemp "$work/output.XXXXXX")
  ZIPWRIGHT_ADDON="Z:$binaries/zipwright.node" wine "$work/$host" "$@" </dev/null >"$log" 2>&1 || status=$?
  cat "$log"
  rm "$log"
  return "$status"
}

run_tests() {
  [[ $# -gt 0 ]] || set -- test/*.test.js
  prepare_wine
  # Electron is not called node.exe either.
  ln -f "$work/node.exe" "$work/renamed-host.exe"
  local status=0
  echo 'Testing with node.exe'
  run_node node.exe --test --test-reporter=spec --test-concurrency="$(nproc)" "$@" || status=1
  # The name matters only while the addon loads.
  echo 'Testing with renamed-host.exe'
  run_node renamed-host.exe --test --test-reporter=spec test/windows.test.js || status=1
  return "$status"
}

dialogs() {
  prepare_wine
  stop_wine
  node --test test/wine/*.test.js
}

if [[ ${1:-} == prebuild && ${2:-} =~ ^(test|dialogs|node)$ ]]; then
  install
  binaries=$PWD/prebuilds/win32-x64
  # The dialogs are driven from Linux, which takes the prebuilt stubs when it is given a prebuilt addon.
  [[ $2 != dialogs ]] || export ZIPWRIGHT_ADDON=$PWD/prebuilds/linux-x64/zipwright.glibc.node
  shift
fi

case ${1:-all} in
  all)
    build
    run_tests
    dialogs
    ;;
  install | addon | build | dialogs) "$1" ;;
  test) run_tests "${@:2}" ;;
  node) prepare_wine && run_node node.exe "${@:2}" ;;
  *) sed -n '2,11s/^# \?//p' "$0" >&2 && exit 2 ;;
esac
