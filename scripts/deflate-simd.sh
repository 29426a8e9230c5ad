#!/usr/bin/env bash
# Checks that deflate gives the same bytes on this machine, on arm64 with NEON and on arm64 without it, and
# counts the arm64 instructions under emulation. A count is not a time: it ignores caches and branches.
#
#   scripts/deflate-simd.sh [FILE...]    the first 256 KiB of each; by default some text and machine code
#
# Needs Debian's g++-aarch64-linux-gnu and qemu-user.
# ARM64_CXX='clang++ --target=aarch64-linux-gnu' selects another compiler.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$root/build/deflate-simd
levels=(1 2 3 6)
mkdir -p "$work"

# build NAME COMPILER...: as one translation unit, which is the quickest to compile.
build() {
  (
    cd "$root"
    printf '#include "%s"\n' bench/native/deflate_file.cc native/base/bytes.cc \
      native/codec/deflate/{deflater,deflate_blocks,huffman_code,symbol_counts,fast_*,match_*}.cc |
      "${@:2}" -std=c++20 -O3 -DNDEBUG -static -I. -Inative -x c++ - -o "$work/$1"
  )
}

# instructions PROGRAM LEVEL: QEMU logs each block of instructions when it translates it, and each time it runs.
instructions() {
  qemu-aarch64 -d in_asm,exec,nochain "$work/$1" "$2" <"$work/input" 2>&1 >"$work/$1.out" | awk '
    /^IN:/ { listed = 0 }
    /^0x/ { listed++ }
    /^Trace/ { if (listed) size[$3] = listed; listed = 0; total += size[$3] }
    END { print total }'
}

read -ra arm64 <<<"${ARM64_CXX:-aarch64-linux-gnu-g++}"
build host "${CXX:-g++}"
build neon "${arm64[@]}"
build plain "${arm64[@]}" -DZIPWRIGHT_WITHOUT_SIMD

if (($# == 0)); then
  cat "$root"/docs/*.md "$root"/test/*.js >"$work/text"
  cp "$work/neon" "$work/machine-code"
  set -- "$work/text" "$work/machine-code"
fi

echo 'Instructions for each byte of input'
printf '%-16s %5s %8s %8s\n' File Level Plain NEON
for file in "$@"; do
  head -c 256K "$file" >"$work/input"
  for level in "${levels[@]}"; do
    plain=$(instructions plain "$level")
    neon=$(instructions neon "$level")
    "$work/host" "$level" <"$work/input" >"$work/host.out"
    cmp "$work/host.out" "$work/plain.out"
    cmp "$work/host.out" "$work/neon.out"
    awk '{ printf "%-16s %5d %8.1f %8.1f\n", $5, $1, $2 / $4, $3 / $4 }' \
      <<<"$level $plain $neon $(wc -c <"$work/input") ${file##*/}"
  done
done
echo 'All three builds gave the same bytes.'
