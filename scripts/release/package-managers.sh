#!/usr/bin/env bash
# Installs the tarball with each package manager at its default settings and with no compiler, and uses it.
#
#   scripts/release/package-managers.sh [npm-11 npm-12 pnpm-10 pnpm-11 yarn-1 yarn-4 yarn-4-pnp bun]     all by default

source "$(dirname "$0")/tools.sh"
(($# > 0)) || set -- npm-11 npm-12 pnpm-10 pnpm-11 yarn-1 yarn-4 yarn-4-pnp bun
install_node
install_modules

readonly checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
pack_into "$work"
# npm 12 and pnpm 11 need it.
use_node 22
registry=$(npm config get registry)
export CC=false CXX=false YARN_NPM_REGISTRY_SERVER=$registry YARN_REGISTRY=$registry YARN_ENABLE_TELEMETRY=0 \
  BUN_CONFIG_REGISTRY=$registry npm_config_update_notifier=false npm_config_audit=false npm_config_fund=false

try_manager() (
  local name=${1%-pnp} package program runtime=(node)
  case $name in
    yarn-4) package=@yarnpkg/cli-dist@4 ;;
    bun) package=@oven/bun-linux-x64@1.5.0 ;;
    *) package=${name/-/@} ;;
  esac
  fetch_tool "$name" "$package"
  program=$checkout/build/tools/$name/node_modules/.bin/${name%-*}
  [[ $name != bun ]] || program=$checkout/build/tools/bun/node_modules/@oven/bun-linux-x64/bin/bun
  make_trial_app "$work/$1"
  cd "$work/$1"
  case $1 in
    yarn-4) export YARN_NODE_LINKER=node-modules ;;
    yarn-4-pnp) runtime=("$program" node) ;;
  esac
  "$program" add "zipwright@file:$tarball"
  try_installed . "${runtime[@]}"
  echo "$1 ($("$program" --version)): passed"
)

for manager in "$@"; do try_manager "$manager"; done
