#pragma once

#include <algorithm>

#include "base/bytes.h"

namespace zipwright::codec {

// Whether a costlier way of searching pays for its time. Now and then some input is parsed both with and
// without it, and ever less often while the verdict stays the same.
class Trial {
 public:
  Trial() = default;
  explicit Trial(size_t firstAt) : nextAt_(firstAt) {}

  bool pays() const { return pays_; }
  bool isDue(size_t position) const { return position >= nextAt_; }

  void record(size_t position, bool pays) {
    constexpr size_t kLongestInterval = 256 * kKiB;
    constexpr size_t kShortestInterval = 24 * kKiB;
    interval_ = pays == pays_ ? std::min(4 * std::max(interval_, kShortestInterval), kLongestInterval)
                              : kShortestInterval;
    nextAt_ = position + interval_;
    pays_ = pays;
  }

 private:
  bool pays_ = true;
  size_t nextAt_ = 0;
  size_t interval_ = 0;
};

}  // namespace zipwright::codec
