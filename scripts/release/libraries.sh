# Sourced by prebuild.sh. Fetches the pinned sources of the C libraries, and builds them for a target.

readonly SOURCES=$PWD/build/prebuild/sources

# apt_for SUITE ARGUMENT...: apt-get with lists of its own, so that the machine's are left as they are.
apt_for() {
  local state=$PWD/build/prebuild/apt/$1 mirror
  local apt=(apt-get -qq -o Dir::Etc::SourceList="$state/sources.list" -o Dir::Etc::SourceParts=-
    -o Dir::State::Lists="$state/lists" -o Dir::State::status=/dev/null -o Dir::Cache="$state/cache"
    -o APT::Sandbox::User="$(id -un)")
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sort -u | sed -n 1p)
  mkdir -p "$state"/{lists/partial,cache,downloads}
  echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $1 main" >"$state/sources.list"
  "${apt[@]}" update
  (cd "$state/downloads" && "${apt[@]}" "${@:2}")
}

# fetch_source PACKAGE SUITE VERSION FILE SHA256: a row of cmake/prebuild/sources.txt.
fetch_source() {
  local folder=$SOURCES/$1 file=$PWD/build/prebuild/apt/$2/downloads/$4 only=()
  [[ ! -f $folder/pinned-$5 ]] || return 0
  [[ $file == *.dsc ]] || only=(--tar-only)
  [[ -f $file ]] || apt_for "$2" source --only-source --download-only "${only[@]}" "$1=$3"
  sha256sum --check --quiet <<<"$5  $file"
  rm -rf "$folder"
  mkdir -p "$SOURCES"
  if [[ $file == *.dsc ]]; then
    dpkg-source -q --no-copy --require-strong-checksums -x "$file" "$folder" 2>&1 | sed '/^gpgv:/d'
  else
    mkdir "$folder" && tar -xf "$file" -C "$folder" --strip-components=1
  fi
  # These headers are the same for all of our targets.
  [[ $1 != openssl ]] || (cd "$folder" && perl Configure linux-generic64 no-tests && make build_generated) >/dev/null
  # Unpacked files keep their old times, so the build would not notice them.
  rm -rf build/prebuild/*/{libraries,installed}
  touch "$folder/pinned-$5"
}

fetch_sources() {
  local row
  while read -ra row -u 3; do fetch_source "${row[@]}"; done 3< <(grep -v '^#' cmake/prebuild/sources.txt)
}

build_libraries() {
  local work=$PWD/build/prebuild/$1
  cmake -S cmake/prebuild/libraries -B "$work/libraries" -G Ninja --log-level=WARNING -DCMAKE_BUILD_TYPE=Release \
    -DCMAKE_TOOLCHAIN_FILE="$PWD/cmake/prebuild/toolchain.cmake" -DZIPWRIGHT_TARGET="$1" -DSOURCES="$SOURCES" \
    -DCMAKE_INSTALL_PREFIX="$work/installed" -DCMAKE_INSTALL_MESSAGE=NEVER >/dev/null
  cmake --build "$work/libraries" --target install -- --quiet
  # libdeflate would build without the processor's CRC instructions, and say nothing.
  "llvm-objdump-$LLVM" --disassemble "$work"/libraries/CMakeFiles/deflate.dir/"$SOURCES"/libdeflate/lib/crc32.c.o* |
    grep -cE 'pclmul|crc32x' >/dev/null || { echo "libdeflate has no hardware CRC-32 for $1" >&2 && return 1; }
}
