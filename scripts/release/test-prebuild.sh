#!/usr/bin/env bash
# Runs the tests on this system's prebuild, with the Node on PATH. The programs that the tests call must be there.

source "$(dirname "$0")/../setup.sh"

ZIPWRIGHT_ADDON=$(node -p "path.resolve('prebuilds', require('./test/support/addon').prebuildName)")
export ZIPWRIGHT_ADDON
echo "Testing $ZIPWRIGHT_ADDON on Node $(node --version)"
npm test
