#!/usr/bin/env bash
# The linters on all code, and the type checker on the source. `--fix` only formats.

source "$(dirname "$0")/setup.sh"
install_packages "${LINT_PACKAGES[@]}"

native_files() { git ls-files --cached --others --exclude-standard "$@"; }

if [[ ${1:-} == --fix ]]; then
  native_files '*.cc' '*.h' | xargs "clang-format-$LLVM" -i
  exec npx biome check --write .
fi

build_from_source
npx biome ci --error-on-warnings .
npx tsc -p .
native_files '*.cc' '*.h' | xargs "clang-format-$LLVM" --dry-run --Werror
npx cmake-js configure --log-level warn --out build/lint --CDZIPWRIGHT_JOIN_FOLDERS=ON >/dev/null
{ ls -S build/lint/CMakeFiles/*/Unity/*.cxx && native_files 'fuzz/*.cc'; } |
  xargs -n 1 -P "$(nproc)" "clang-tidy-$LLVM" -p build/lint --config-file=.clang-tidy --quiet \
    --extra-arg=-Wno-unknown-warning-option 2> >(grep -v 'warnings\? generated' >&2)
