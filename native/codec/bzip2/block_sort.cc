// In the prebuilds, libbz2 calls this in place of its own block sort, and writes the same bytes.
//
// bzip2 sorts the rotations of a block. Once the block is turned to begin with its least rotation, they are
// in the same order as its suffixes, for which there are quicker sorts.

#ifdef ZIPWRIGHT_PINNED_LIBRARIES

#include <divsufsort.h>

#include <algorithm>
#include <cstring>
#include <optional>

#include "codec/bzip2/libbz2_state.h"

// libbz2's, which cmake/prebuild/libraries/bzip2.cmake renames.
extern "C" void BZ2_ownBlockSort(EState* state);

namespace zipwright::codec::bzip2 {
namespace {

// `twice` is the block and a copy. Nothing if the block is one string repeated, so that rotations tie.
std::optional<size_t> findLeastRotation(const uint8_t* twice, size_t size) {
  size_t least = 0;
  for (size_t rival = 1; rival < size;) {
    if (twice[rival] > twice[least]) {
      ++rival;
      continue;
    }
    const size_t same =
        std::mismatch(twice + least, twice + least + size, twice + rival).first - twice - least;
    if (same == size) return std::nullopt;
    // Each rotation that starts within the loser's matching part loses too.
    if (twice[rival + same] > twice[least + same]) {
      rival += same + 1;
    } else {
      least = std::max(least + same + 1, rival);
      rival = least + 1;
    }
  }
  return least;
}

bool sortAsSuffixes(EState& state) {
  // Below this, setting the suffix sort up takes longer than libbz2 does.
  constexpr int kShortestBlock = 2000;
  if (state.nblock < kShortestBlock) return false;
  const auto size = static_cast<uint32_t>(state.nblock);
  // The block lies in an array of four times its size, whose rest is the sort's to use.
  std::memcpy(state.block + size, state.block, size);
  const std::optional<size_t> least = findLeastRotation(state.block, size);
  if (!least) return false;
  if (divsufsort(state.block + *least, reinterpret_cast<saidx_t*>(state.ptr), state.nblock) != 0)
    return false;
  const auto turn = static_cast<uint32_t>(*least);
  for (uint32_t i = 0; i < size; ++i) state.ptr[i] += state.ptr[i] < size - turn ? turn : turn - size;
  state.origPtr = static_cast<int>(std::find(state.ptr, state.ptr + size, 0) - state.ptr);
  return true;
}

}  // namespace
}  // namespace zipwright::codec::bzip2

// Where rotations tie, the bytes depend on how libbz2's own sort happens to leave them.
extern "C" void BZ2_blockSort(EState* state) {
  if (!zipwright::codec::bzip2::sortAsSuffixes(*state)) BZ2_ownBlockSort(state);
}

#endif
