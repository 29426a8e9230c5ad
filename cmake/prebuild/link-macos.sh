#!/usr/bin/env bash
# link-macos.sh PROCESSOR COMPILER OUTPUT INPUT...
#
# Links the addon with LLVM's linker. Zig's own does not sign for x64, and exports `operator new` and `delete` as
# weak symbols, which macOS may bind to the host's.

set -euo pipefail
readonly arch=${1/aarch64/arm64} compiler=$2 output=$3 zig=$(dirname "$0")/../../build/conda-zig

# Zig builds its C++ runtime when it first links, and says where it is.
mapfile -t runtime < <(ZIG_VERBOSE_LINK=1 "$compiler" -dynamiclib -x c++ /dev/null -o empty.dylib 2>&1 | grep -o '/[^ ]*\.a\b')

# The host supplies Node-API, hence dynamic_lookup. scripts/release/check-prebuilds.ts sees that nothing else relies on it.
ld64.lld-19 -dylib -arch "$arch" -platform_version macos 11.0 15.5 -dead_strip -x -adhoc_codesign -no_fixup_chains \
  -undefined dynamic_lookup -install_name zipwright.node -headerpad 0x100 \
  -exported_symbol _napi_register_module_v1 -exported_symbol _node_api_module_get_api_version_v1 \
  "${@:4}" "${runtime[@]}" "$zig/lib/zig/libc/darwin/libSystem.tbd" -o "$output"
