#pragma once

// LZ77 for deflate's fast levels, which look at one candidate for each match. Level 1 has candidates for
// every second position, level 2 for all, and level 3 chooses between those of two hash tables.

#include "codec/deflate/fast_parser.h"

namespace zipwright::codec {

class FastFinder {
 public:
  using Content = UnitContent;

  static constexpr int kLastLevel = 3;
  // A part ends with the segment that takes it to its level's number of units, which is at most this.
  static constexpr size_t kLongestPart = 20 * kKiB;
  static constexpr size_t kMostItemsPerPart = kLongestPart + Candidates::kSegmentSize + kSegmentOverrun;

  // Forgets the last input, so that the units depend on this one alone. Both views must stay valid.
  void begin(ByteView history, ByteView input, int level);
  // How much of the input has been parsed.
  size_t position() const { return position_ - history_.size(); }
  // Parses enough input to judge whether it should begin a new block. Returns the end of the units it wrote.
  Unit* parsePart(Unit* out);

 private:
  size_t size() const { return history_.size() + input_.size(); }
  Segment segmentAt(size_t position, size_t size);
  Unit* continueRun(Segment segment, Unit* out, size_t distance);

  // Positions count from the start of the history.
  ByteView history_;
  ByteView input_;
  size_t position_ = 0;
  size_t unitsPerPart_ = 0;
  // Near the ends of the input, segments are read from a padded copy, which begins at `copyStart_`.
  Buffer copy_;
  size_t copyStart_ = 0;
  Candidates candidates_;
};

}  // namespace zipwright::codec
