#include "sevenzip/fetched_ranges.h"

namespace zipwright::sevenzip {

void FetchedRanges::add(zip::HeldRange range) {
  // BCJ2 reads from four places at once, and a read may straddle two ranges.
  constexpr size_t kMostRanges = 8;
  std::erase_if(recent_, [&](const zip::HeldRange& held) {
    return held.offset >= range.offset && held.end() <= range.end();
  });
  for (const zip::HeldRange& held : recent_) {
    if (held.offset >= range.offset && held.offset < range.end())
      range.bytes.view = range.bytes.view.first(static_cast<size_t>(held.offset - range.offset));
  }
  recent_.push_back(std::move(range));
  if (recent_.size() > kMostRanges) recent_.pop_front();
  held_ = zip::HeldRanges(size(), {recent_.begin(), recent_.end()});
}

}  // namespace zipwright::sevenzip
