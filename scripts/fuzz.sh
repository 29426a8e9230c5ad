#!/usr/bin/env bash
# Fuzzes the parsers and decoders with libFuzzer, under ASan and UBSan.
#
#   npm run fuzz -- [--seconds N] [--jobs N] [target...]
#
# A target is the name of a file in fuzz/. The default is all of them, ten minutes each, one to a core.
# Logs, findings and the corpus, which grows from run to run, stay in build/fuzz/.

source "$(dirname "$0")/setup.sh"

SEEDING_TESTS=(test/{zip-untidy,zip-encryption,zip-interop,zip-legacy-methods,untar,gzip,node-compress,lzma-and-lzip,xz-and-zstd,sevenzip-read}.test.js)
OUT=build/fuzz

seconds=600
jobs=$(nproc)
targets=()
while (($# > 0)); do
  case $1 in
    --seconds) seconds=$2 && shift ;;
    --jobs) jobs=$2 && shift ;;
    *) [[ -f fuzz/$1.cc ]] && targets+=("$1") || { echo "There is no fuzz/$1.cc" >&2 && exit 2; } ;;
  esac
  shift
done
((${#targets[@]} > 0)) || mapfile -t targets < <(basename -s .cc fuzz/*.cc)

collect_seeds() {
  install_packages "${TEST_PACKAGES[@]}"
  build_from_source
  ZIPWRIGHT_SEEDS=$PWD/$OUT/new-seeds node --require ./test/support/record-seeds.js --test "${SEEDING_TESTS[@]}" \
    >"$OUT/seeds.log" || echo "Some of the tests that make the seeds failed: see $OUT/seeds.log"
  mv "$OUT/new-seeds" "$OUT/seeds"
}

fuzz() {
  local target=$1 log=$OUT/$1.log options=(-max_len=16384) verdict=clean
  # Longer inputs reach no new state in so small a model.
  [[ $target != ppmd_memory ]] || options=(-max_len=1200)
  mkdir -p "$OUT"/{corpus,seeds}/"$target" "$OUT/findings"
  [[ $target != zip_stream || ! -d $OUT/seeds/zip ]] || cp -r "$OUT/seeds/zip/." "$OUT/seeds/zip_stream"
  "$OUT/fuzz_$target" "${options[@]}" -max_total_time="$seconds" -timeout=60 -print_final_stats=1 \
    -artifact_prefix="$OUT/findings/$target-" "$OUT"/{corpus,seeds}/"$target" >"$log" 2>&1 || verdict="FAILED: see $log"
  printf '%-14s %10s runs %6s edges  %s\n' "$target" "$(sed -n 's/^stat::number_of_executed_units: *//p' "$log")" \
    "$(sed -n 's/.* cov: \([0-9]*\).*/\1/p' "$log" | tail -n 1)" "$verdict"
  [[ $verdict == clean ]]
}

install_packages "${BUILD_PACKAGES[@]}" "${SANITIZER_PACKAGES[@]}"
cmake -S . -B "$OUT" -DZIPWRIGHT_FUZZ=ON "-DCMAKE_CXX_COMPILER=clang++-$LLVM" >/dev/null
cmake --build "$OUT" --parallel "$(nproc)" --target "${targets[@]/#/fuzz_}" >/dev/null
[[ -d $OUT/seeds ]] || collect_seeds

export -f fuzz
ASAN_SYMBOLIZER_PATH=$(command -v addr2line)
export OUT seconds ASAN_SYMBOLIZER_PATH
printf '%s\n' "${targets[@]}" | xargs -P "$jobs" -I{} bash -c 'fuzz {}'
