#include "codec/deflate/incompressible.h"

#include <algorithm>
#include <array>

#include "codec/bit_io.h"

namespace zipwright::codec {
namespace {

// Shorter input is not worth the test, and too short for its statistics.
constexpr size_t kMinSize = 16 * kKiB;
constexpr size_t kSectionSize = 4 * kKiB;

// Pearson's chi-squared, which for noise is 255 give or take 23. At the limit, an ideal code would save
// about 0.3% of a section, which is less than describing the code takes.
bool isEvenlySpread(ByteView section) {
  constexpr size_t kLimit = 400;
  std::array<uint32_t, 256> counts{};
  for (const uint8_t byte : section) ++counts[byte];
  size_t squares = 0;
  for (const uint32_t count : counts) squares += size_t{count} * count;
  return counts.size() * squares <= (kLimit + section.size()) * section.size();
}

// Looks up the three bytes at every position among those at every seventh, over more than deflate's
// window. A repeat of any length thus scores in proportion to it, whatever its alignment.
class RepeatCounter {
 public:
  static constexpr unsigned kSlotBits = 13;
  // Noise finds a repeat by chance once in this many bytes, when the table is full.
  static constexpr size_t kChanceInterval = size_t{1} << (24 - kSlotBits);

  size_t count(ByteView section) {
    constexpr size_t kStride = 7;
    size_t repeats = 0;
    for (size_t start = 0; start + kStride + sizeof(uint32_t) <= section.size(); start += kStride) {
      for (size_t i = 0; i < kStride; ++i) {
        const uint32_t hash = hashAt(&section[start + i]);
        repeats += slotOf(hash) == hash ? 1 : 0;
      }
      const uint32_t hash = hashAt(&section[start]);
      slotOf(hash) = hash;
    }
    return repeats;
  }

 private:
  // Hashes three bytes, and never gives two different strings the same hash.
  static uint32_t hashAt(const uint8_t* bytes) { return loadWord<uint32_t>(bytes) * (0x9E3779B1U << 8); }
  uint32_t& slotOf(uint32_t hash) { return slots_[hash >> (32 - kSlotBits)]; }

  std::array<uint32_t, size_t{1} << kSlotBits> slots_{};
};

ByteView sectionAt(ByteView input, size_t offset) {
  return input.subspan(offset, std::min(kSectionSize, input.size() - offset));
}

}  // namespace

bool isIncompressible(ByteView history, ByteView input) {
  if (input.size() < kMinSize) return false;
  for (size_t offset = 0; offset < input.size(); offset += kSectionSize) {
    if (!isEvenlySpread(sectionAt(input, offset))) return false;
  }
  // Repeats that cover about 0.1% of the input raise the count to a fifth above that of noise.
  const size_t allowed = 4 + input.size() / RepeatCounter::kChanceInterval * 6 / 5;
  RepeatCounter counter;
  counter.count(history);
  size_t repeats = 0;
  for (size_t offset = 0; offset < input.size() && repeats <= allowed; offset += kSectionSize) {
    repeats += counter.count(sectionAt(input, offset));
  }
  return repeats <= allowed;
}

}  // namespace zipwright::codec
