#!/usr/bin/env bash
# Packages test/electron-app with the tarball, as docs/electron.md says to, and runs it. It works on Linux, macOS and
# Windows, and downloads Electron from GitHub.

source "$(dirname "$0")/tools.sh"
install_modules

work=$PWD/build/electron
rm -rf "$work"
make_trial_app "$work/app"
pack_into "$work"
cp test/electron-app/* "$work/app"
cd "$work/app"
npm install --no-audit --no-fund "$tarball"
npx --yes @electron/packager@20 . trial --electron-version="$(npm view electron version)" --asar.unpack='*.node' --out=..

case $(node -p process.platform) in
  darwin) ../trial-darwin-*/trial.app/Contents/MacOS/trial ;;
  win32) ../trial-win32-*/trial.exe ;;
  # Its sandbox needs a helper that is owned by root, and the app loads no web content.
  *) xvfb-run ../trial-linux-*/trial --no-sandbox ;;
esac
echo 'Electron: passed'
