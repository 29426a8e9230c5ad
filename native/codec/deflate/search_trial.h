#pragma once

#include <algorithm>

#include "base/bytes.h"

namespace zipwright::codec {

// Remembers which of two searches, a thorough one and a quick one, did better when some input was last parsed
// with both. It also says when to compare them again: ever less often while the same one keeps winning.
class SearchTrial {
 public:
  SearchTrial() = default;
  explicit SearchTrial(size_t firstAt) : nextAt_(firstAt) {}

  bool thoroughWon() const { return thoroughWon_; }
  bool isDue(size_t position) const { return position >= nextAt_; }

  void record(size_t position, bool thoroughWon) {
    constexpr size_t kLongestInterval = 256 * kKiB;
    constexpr size_t kShortestInterval = 24 * kKiB;
    interval_ = thoroughWon == thoroughWon_
                    ? std::min(4 * std::max(interval_, kShortestInterval), kLongestInterval)
                    : kShortestInterval;
    nextAt_ = position + interval_;
    thoroughWon_ = thoroughWon;
  }

 private:
  bool thoroughWon_ = true;
  size_t nextAt_ = 0;
  size_t interval_ = 0;
};

}  // namespace zipwright::codec
