#pragma once

// For the fast levels: one earlier place that probably matches, for the positions of a segment of input.
// They are all found before the segment is parsed, in loops with no branches.
//
// A hash table's entry is a position plus some bits of the bytes there. Subtracting an old entry from the
// new one leaves the distance between them if those bytes are the same, and nearly always a number beyond
// the window if not. So no earlier input is read. The parser compares the bytes of what is left.

#include <array>

#include "codec/deflate/deflate_format.h"

namespace zipwright::codec {

class Candidates {
 public:
  static constexpr size_t kSegmentSize = 8 * kKiB;
  // find() reads this far past the end of a segment.
  static constexpr size_t kOverread = 64;

  // Forgets the last input. `size` is that of the next, with its history.
  void begin(int level, size_t size);
  // `bytes` is at `position` in the input. `size` is at most kSegmentSize.
  void find(const uint8_t* bytes, size_t position, size_t size);

  // Level 1 has a candidate for every second position only.
  size_t stride() const { return level_ == 1 ? 2 : 1; }
  // One for each stride() positions, and padding. 32,768 or more means that there is no candidate.
  const uint32_t* distances() const { return distances_.data(); }

 private:
  static constexpr unsigned kMostHashBits = 15;
  using Table = std::array<uint32_t, size_t{1} << kMostHashBits>;
  using Distances = std::array<uint32_t, kSegmentSize + kOverread>;

  bool usesLongKey() const { return level_ == 3; }
  template <unsigned kKeySize, unsigned kStride>
  void lookUp(Table& table, const uint8_t* bytes, size_t position, size_t size, Distances& out);
  void preferLongKey(size_t size);

  int level_ = 0;
  unsigned hashBits_ = 0;
  Table byShortKey_;
  Table byLongKey_;
  Distances distances_;
  Distances ofLongKey_;
};

}  // namespace zipwright::codec
