#!/usr/bin/env bash
# Builds zipwright and runs its tests.

source "$(dirname "$0")/setup.sh"
install_packages "${TEST_PACKAGES[@]}"
build_from_source
npm test
