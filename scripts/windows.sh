#!/usr/bin/env bash
# Tests the prebuild for Windows x64 on Debian 12 or 13, under Wine.
#
#   scripts/windows.sh                refresh prebuilds/win32-x64, then `test` and `dialogs`
#   scripts/windows.sh test [files]   the suite with Node for Windows, and one file of it with Node renamed
#   scripts/windows.sh dialogs        the self-extractor's dialogs, on a virtual display
#   scripts/windows.sh node [args]    Node for Windows, with the addon

source "$(dirname "$0")/setup.sh"

readonly work=$PWD/build/windows
export WINEPREFIX=$work/prefix WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe=' LC_ALL=C.UTF-8

prepare_wine() {
  install_packages wine wine64
  install_node
  install_modules
  [[ -d dist ]] || npm run --silent build:ts
  mkdir -p "$work"
  from_conda_forge "$work/conda-node" nodejs=22 --platform win-64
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
  ZIPWRIGHT_ADDON="Z:$PWD/prebuilds/win32-x64/zipwright.node" wine "$work/$host" "$@" </dev/null >"$log" 2>&1 || status=$?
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
  install_packages xvfb xdotool imagemagick fonts-dejavu-core
  prepare_wine
  stop_wine
  # They are driven from Linux, which takes the prebuilt stubs when it is given a prebuilt addon.
  ZIPWRIGHT_ADDON=$PWD/prebuilds/linux-x64/zipwright.glibc.node node --test test/wine/*.test.js
}

case ${1:-all} in
  all)
    scripts/release/prebuild.sh win32-x64 linux-x64-glibc
    npm run --silent build:ts
    run_tests
    dialogs
    ;;
  dialogs) dialogs ;;
  test) run_tests "${@:2}" ;;
  node) prepare_wine && run_node node.exe "${@:2}" ;;
  *) sed -n '2,7s/^# \?//p' "$0" >&2 && exit 2 ;;
esac
