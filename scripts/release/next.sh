#!/usr/bin/env bash
# Builds a standalone Next.js app from the packed tarball, moves it away from its sources, serves it on loopback,
# and has it zip and unzip. A second route, where the package is not marked external, must name the setting.
#
#   scripts/release/next.sh [turbopack] [webpack]     both by default

source "$(dirname "$0")/tools.sh"
(($# > 0)) || set -- turbopack webpack
install_packages zip unzip curl
install_node
install_modules
fetch_tool next next@16.5.2 react@19 react-dom@19

work=$(mktemp -d)
server=
stop_server() { [[ -z $server ]] || { kill "$server" && wait "$server"; } || true; server=; }
trap 'stop_server; rm -rf "$work"' EXIT

make_app() {
  pack_into "$work"
  cp -al build/tools/next "$work/app" 2>/dev/null || { rm -rf "$work/app" && cp -a build/tools/next "$work/app"; }
  # npm rewrites these, and they must not stay linked to the download.
  (cd build/tools/next && cp --remove-destination --parents package*.json node_modules/.package-lock.json "$work/app")
  cp -r test/next-app/. test/support/every-part.js "$work/app"
  (cd "$work/app" && CXX=false npm install --silent --no-audit --no-fund --prefer-offline "$tarball" "bundled-zipwright@file:$tarball")
}

request() { curl --silent --noproxy '*' --max-time 120 "${@:2}" "http://127.0.0.1:$port/$1"; }
post() { request "$1" --show-error --fail --data-binary "@$work/in.zip"; }

try_bundler() {
  (cd "$work/app" && rm -rf .next && node_modules/.bin/next build "--$1") 2>&1 | tee "$work/build.log"
  if grep -qi warning "$work/build.log"; then echo "The build with $1 has warnings" >&2 && exit 1; fi
  mv "$work/app/.next/standalone" "$work/$1"
  port=$(free_port)
  HOSTNAME=127.0.0.1 PORT=$port node "$work/$1/server.js" &
  server=$!
  request '' --retry 60 --retry-delay 1 --retry-connrefused >/dev/null
  post external >"$work/out.zip"
  [[ $(unzip -p "$work/out.zip" hello.txt) == HELLO ]]
  post bundled | grep -F "serverExternalPackages: ['zipwright']"
  stop_server
  echo "Next.js with $1: passed"
}

make_app
(cd "$work" && echo hello >hello.txt && zip -q in.zip hello.txt)
for bundler in "$@"; do try_bundler "$bundler"; done
