# Sourced by the scripts that try the package on other hosts. What they download stays in build/tools/.

source "$(dirname "${BASH_SOURCE[0]}")/../setup.sh"

export NEXT_TELEMETRY_DISABLED=1 DO_NOT_TRACK=1 DENO_NO_UPDATE_CHECK=1

# fetch_tool NAME PACKAGE...: installs npm packages into build/tools/NAME, once. --force admits a package for
# another C library.
fetch_tool() {
  local folder=$PWD/build/tools/$1
  [[ -f $folder/node_modules/.package-lock.json ]] ||
    npm install --silent --force --ignore-scripts --no-audit --no-fund --prefix "$folder" "${@:2}"
}

# Sets `tarball` to the packed package: ZIPWRIGHT_TARBALL, or else a new one in this folder.
pack_into() {
  tarball=${ZIPWRIGHT_TARBALL:-$1/$(npm pack --silent --pack-destination "$1" | tail -n 1)}
}

# Makes this folder an app that uses the package.
make_trial_app() {
  mkdir -p "$1"
  echo '{}' >"$1/package.json"
  cp -r test/support/every-part.js examples/round-trip.mjs docs "$1"
  echo "require('./every-part.js').useEveryPart(require('zipwright'))" >"$1/main.cjs"
}

# The same, with the tarball installed and no compiler.
install_for_trial() {
  make_trial_app "$1"
  pack_into "$1"
  (cd "$1" && CXX=false npm install --silent --no-audit --no-fund --prefer-offline "$tarball")
}

# try_installed FOLDER RUNTIME...: requires and imports the package there, which must find its addon by itself.
try_installed() (
  cd "$1"
  "${@:2}" main.cjs
  "${@:2}" round-trip.mjs docs
)
