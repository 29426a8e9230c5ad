#include "zip/held_ranges.h"

#include <algorithm>

namespace zipwright::zip {

HeldRanges::HeldRanges(uint64_t size, std::vector<HeldRange> ranges)
    : size_(size), ranges_(std::move(ranges)) {
  std::ranges::sort(ranges_, {}, &HeldRange::offset);
}

void HeldRanges::readAt(uint64_t offset, MutableBytes out) const {
  checkRange(offset, out.size());
  for (auto range = std::ranges::upper_bound(ranges_, offset, {}, &HeldRange::end); !out.empty(); ++range) {
    const uint64_t nextHeld = range == ranges_.end() ? size_ : range->offset;
    if (nextHeld > offset) throw MissingRange(offset, std::min<uint64_t>(out.size(), nextHeld - offset));
    ByteView from = range->bytes.view.subspan(static_cast<size_t>(offset - range->offset));
    offset += transfer(from, out);
  }
}

}  // namespace zipwright::zip
