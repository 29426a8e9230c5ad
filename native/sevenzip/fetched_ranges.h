#pragma once

#include <deque>

#include "zip/held_ranges.h"

namespace zipwright::sevenzip {

// The ranges of a remote archive that were fetched last. Reading any other throws zip::MissingRange.
class FetchedRanges final : public RandomAccess {
 public:
  explicit FetchedRanges(uint64_t size) : held_(size, {}) {}

  void add(zip::HeldRange range);

  uint64_t size() const override { return held_.size(); }
  void readAt(uint64_t offset, MutableBytes out) const override { held_.readAt(offset, out); }

 private:
  std::deque<zip::HeldRange> recent_;
  zip::HeldRanges held_;
};

}  // namespace zipwright::sevenzip
