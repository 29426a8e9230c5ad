#!/usr/bin/env bash
# Runs the tests with the addon under ASan and UBSan, then those of the threaded code under TSan. In between,
# it builds the fuzz targets.
#
#   scripts/sanitize.sh [address|thread [test file...]]

source "$(dirname "$0")/setup.sh"

declare -A SANITIZERS=([address]=address,undefined [thread]=thread)
declare -A RUNTIMES=([address]=asan [thread]=tsan)
declare -A TESTS=(
  # Those left out start Node many times, which is slow here, and reach no native code that the rest do not.
  [address]=$(ls test/*.test.js | grep -vE '/(cli.*|docs|examples|frameworks|deploying|promised-.*|asar|api|package|types|scheduling|http-servers|resuming-downloads)\.test')
  [thread]='test/threads.test.js test/task.test.js test/zip-events.test.js test/read-ahead.test.js'
)

build_addon() {
  CMAKE_BUILD_PARALLEL_LEVEL=$(nproc) npx cmake-js build --log-level warn --out "build/$1" --cxx "clang++-$LLVM" \
    "--CDZIPWRIGHT_SANITIZE=${SANITIZERS[$1]}" "--CDCMAKE_CXX_FLAGS_RELEASE=-O1" >/dev/null
}

# Only the addon is instrumented, so Node has to start with the runtime loaded. This script stands in for
# Node, in child processes too. Node leaks by design at exit, and its own locking is invisible to TSan.
write_launcher() {
  local out=$PWD/build/$1
  local common="log_path=$out/report:external_symbolizer_path=$(command -v addr2line):allocator_may_return_null=1"
  cat >"$out/node" <<LAUNCHER
#!/bin/sh
export ZIPWRIGHT_ADDON="\${ZIPWRIGHT_ADDON-$out/Release/zipwright.node}" ZIPWRIGHT_LAUNCHER='$out/node'
export ASAN_OPTIONS='$common:detect_leaks=0:verify_asan_link_order=0:quarantine_size_mb=16:malloc_context_size=8'
export UBSAN_OPTIONS='$common:print_stacktrace=1' TSAN_OPTIONS='$common:ignore_noninstrumented_modules=1'
export LD_PRELOAD="\$LD_PRELOAD $("clang++-$LLVM" "-print-file-name=libclang_rt.${RUNTIMES[$1]}-$(uname -m).so")"
exec '$(node -p process.execPath)' --require '$PWD/test/support/launcher.js' "\$@"
LAUNCHER
  chmod +x "$out/node"
}

run_under() {
  local name=$1 status=0
  shift
  (($# > 0)) || set -- ${TESTS[$name]}
  build_addon "$name"
  write_launcher "$name"
  rm -f "build/$name"/report.*
  "build/$name/node" --test --test-concurrency="$(nproc)" "$@" || status=$?
  # A report from a child process might not fail its test.
  if grep -hs -A 80 -E 'ERROR: |WARNING: ThreadSanitizer|runtime error' "build/$name"/report.*; then status=1; fi
  return "$status"
}

# They link to the core that is built already, and each runs for a moment. scripts/fuzz.sh does the real fuzzing.
check_fuzzers() {
  local source log=build/address/fuzzer.log
  cmake --build build/address --parallel "$(nproc)" --target fuzzers >"$log" || { cat "$log" && return 1; }
  for source in fuzz/*.cc; do
    "build/address/fuzz_$(basename "$source" .cc)" -runs=200 -seed=1 -artifact_prefix=build/address/ 2>"$log" ||
      { cat "$log" && return 1; }
  done
}

install_packages "${TEST_PACKAGES[@]}" "${SANITIZER_PACKAGES[@]}"
build_from_source
if (($# > 0)); then
  run_under "$@"
else
  run_under address
  check_fuzzers
  run_under thread
fi
