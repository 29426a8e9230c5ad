#pragma once

// The .Z format of Unix compress: a magic number, a byte with the widest code, and LZW codes that start at 9
// bits and widen as the dictionary grows. It has no end marker, no size and no checksum.

#include <array>
#include <cstdint>

namespace zipwright::codec::lzw {

constexpr std::array<uint8_t, 2> kMagic = {0x1F, 0x9D};
constexpr uint8_t kBlockMode = 0x80;  // kClear empties the dictionary, instead of being an entry in it

constexpr unsigned kMinBits = 9;
constexpr unsigned kMaxBits = 16;
constexpr unsigned kByteCodes = 256;
constexpr unsigned kClear = 256;

// compress handles codes in groups of eight, and pads the group out whenever their width changes.
class CodeWidth {
 public:
  unsigned bits() const { return bits_; }
  void countCode() { inGroup_ = (inGroup_ + 1) % kGroupSize; }

  // Returns the bits of padding that come before the first code of the new width.
  unsigned change(unsigned bits) {
    const unsigned padding = (kGroupSize - inGroup_) % kGroupSize * bits_;
    inGroup_ = 0;
    bits_ = bits;
    return padding;
  }

 private:
  static constexpr unsigned kGroupSize = 8;
  unsigned bits_ = kMinBits;
  unsigned inGroup_ = 0;
};

}  // namespace zipwright::codec::lzw
