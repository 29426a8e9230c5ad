#!/usr/bin/env bash
# Checks the prebuild against minizip-ng, both ways, for every method and encryption.

source "$(dirname "$0")/../setup.sh"
install_node
use_minizip

ZIPWRIGHT_ADDON=$PWD/prebuilds/linux-x64/zipwright.glibc.node node --test --test-reporter=spec test/minizip/*.test.js
