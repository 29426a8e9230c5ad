// In the prebuilds, libbz2 calls this in place of its own move-to-front step, which searches a byte at a
// time. The symbols are the same.

#ifdef ZIPWRIGHT_PINNED_LIBRARIES

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <span>

#include "codec/bzip2/libbz2_state.h"

namespace zipwright::codec::bzip2 {
namespace {

// The byte values in use, the latest first. The first eight are kept in a register, the lowest byte first.
class RecentBytes {
 public:
  explicit RecentBytes(const EState& state) {
    size_t count = 0;
    for (size_t byte = 0; byte < 256; ++byte) {
      if (state.inUse[byte]) bytes_[count++] = static_cast<uint8_t>(byte);
    }
    head_ = wordAt(0);
  }

  uint8_t front() const { return static_cast<uint8_t>(head_); }

  // Returns the place that `byte` had.
  unsigned moveToFront(uint8_t byte) {
    const uint64_t wanted = kOnes * byte;
    uint64_t carried = byte;
    unsigned place = 0;
    if (shiftUpTo(wanted, head_, carried, place)) return place;
    for (bool found = false; !found;) {
      const unsigned at = place;
      uint64_t word = wordAt(at);
      found = shiftUpTo(wanted, word, carried, place);
      std::memcpy(&bytes_[at], &word, sizeof word);
    }
    return place;
  }

 private:
  static_assert(std::endian::native == std::endian::little);
  static constexpr uint64_t kOnes = 0x0101010101010101;

  uint64_t wordAt(size_t at) const {
    uint64_t word = 0;
    std::memcpy(&word, &bytes_[at], sizeof word);
    return word;
  }

  // Pushes `carried` into `word`, over the wanted byte if that is there, or else carries its last byte out.
  static bool shiftUpTo(uint64_t wanted, uint64_t& word, uint64_t& carried, unsigned& place) {
    const uint64_t difference = word ^ wanted;
    // The lowest bit that is set is the top bit of the first equal byte.
    const uint64_t equal = (difference - kOnes) & ~difference & (kOnes << 7);
    const uint64_t shifted = word << 8 | carried;
    carried = word >> 56;
    word ^= (word ^ shifted) & (equal ^ (equal - 1));
    place += static_cast<unsigned>(std::countr_zero(equal)) / 8;
    return equal != 0;
  }

  uint64_t head_;
  std::array<uint8_t, 256> bytes_{};
};

// bzip2 codes the byte before each sorted rotation. For each that differs from the one before, this gives its
// index above the byte itself. With no branch to guess wrong, the loads overlap while they wait for memory.
// They take the place of the rotations.
std::span<const uint32_t> findChanges(EState& state, uint8_t previous) {
  const auto size = static_cast<uint32_t>(state.nblock);
  const uint8_t* block = state.block;
  uint32_t* rotations = state.ptr;
  size_t count = 0;
  for (uint32_t i = 0; i < size; ++i) {
    const uint8_t byte = block[(rotations[i] == 0 ? size : rotations[i]) - 1];
    rotations[count] = i << 8 | byte;
    count += byte != previous;
    previous = byte;
  }
  return {rotations, count};
}

// A run of the front byte is written as its length plus one, in binary from the lowest bit, less the highest.
// Up to four symbols beyond it are overwritten.
uint16_t* writeRun(uint32_t length, uint16_t* out) {
  uint16_t* const end = out + std::bit_width(length + 1) - 1;
  uint64_t digits = length + 1;
  do {
    const uint64_t fourSymbols = (digits & 15) * 0x0000200040008001 & 0x0001000100010001;
    std::memcpy(out, &fourSymbols, sizeof fourSymbols);
    digits >>= 4;
    out += 4;
  } while (out < end);
  return end;
}

void codeByRecency(EState& state) {
  RecentBytes recent(state);
  // The block is followed by the output so far, and then by room for twice as much as the block.
  uint16_t* const symbols = reinterpret_cast<uint16_t*>(state.arr2) + (state.nblock + state.numZ + 1) / 2;
  uint16_t* out = symbols;
  uint32_t coded = 0;
  for (const uint32_t change : findChanges(state, recent.front())) {
    out = writeRun((change >> 8) - coded, out);
    *out++ = static_cast<uint16_t>(recent.moveToFront(static_cast<uint8_t>(change)) + 1);
    coded = (change >> 8) + 1;
  }
  out = writeRun(state.nblock - coded, out);
  const int endOfBlock = state.nInUse + 1;
  *out++ = static_cast<uint16_t>(endOfBlock);
  state.nMTF = static_cast<int>(out - symbols);
  std::copy(symbols, out, state.mtfv);
  std::fill_n(state.mtfFreq, endOfBlock + 1, 0);
  std::for_each(symbols, out, [&](uint16_t symbol) { ++state.mtfFreq[symbol]; });
}

}  // namespace
}  // namespace zipwright::codec::bzip2

extern "C" void BZ2_moveToFront(EState* state) { zipwright::codec::bzip2::codeByRecency(*state); }

#endif
