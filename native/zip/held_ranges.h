#pragma once

// For an archive whose bytes are somewhere else, such as an object store. Nothing waits for them: a read
// of what has not been brought throws MissingRange, and the driver brings that and tries again.

#include <vector>

#include "base/io.h"

namespace zipwright::zip {

struct HeldRange {
  uint64_t offset = 0;
  SharedBytes bytes;

  uint64_t end() const { return offset + bytes.view.size(); }
};

// Not an Error, so that no parser takes it for a fault in the archive.
struct MissingRange : std::exception {
  MissingRange(uint64_t offset, uint64_t size) : offset(offset), size(size) {}
  const char* what() const noexcept override { return "a part of the archive was read before it arrived"; }

  uint64_t offset;
  uint64_t size;
};

class HeldRanges final : public RandomAccess {
 public:
  // The ranges may come in any order, and must not overlap.
  HeldRanges(uint64_t size, std::vector<HeldRange> ranges);

  uint64_t size() const override { return size_; }
  // What is missing is the first gap, so nothing is asked for twice.
  void readAt(uint64_t offset, MutableBytes out) const override;

 private:
  uint64_t size_;
  std::vector<HeldRange> ranges_;
};

}  // namespace zipwright::zip
