#pragma once

#include <algorithm>
#include <limits>
#include <string>

#include "base/bytes.h"
#include "base/error.h"

namespace zipwright {

// The part of an archive that is wanted, as when a download resumes. By default, all of it.
struct ByteRange {
  static constexpr uint64_t kOpenEnd = std::numeric_limits<uint64_t>::max();

  uint64_t start = 0;
  uint64_t end = kOpenEnd;  // the first byte that is not wanted

  bool overlaps(uint64_t offset, uint64_t length) const {
    return std::max(offset, start) < std::min(offset + length, end);
  }
  // The wanted part of `bytes`, which lie at `offset` in the archive.
  ByteView clip(uint64_t offset, ByteView bytes) const {
    if (!overlaps(offset, bytes.size())) return {};
    const uint64_t first = std::max(offset, start);
    return bytes.subspan(static_cast<size_t>(first - offset),
                         static_cast<size_t>(std::min(offset + bytes.size(), end) - first));
  }
  void checkStartsWithin(uint64_t archiveSize) const {
    if (start < archiveSize) return;
    fail(code::kInvalid, "the range starts at byte " + std::to_string(start) +
                             ", past the end of the archive's " + std::to_string(archiveSize) + " bytes");
  }
};

}  // namespace zipwright
