#pragma once

#include "base/io.h"
#include "os/file.h"

namespace zipwright::os {

// Bytes that are kept for later: the first in memory, and the rest in a file in `folder`. Only its owner can
// open the file, which loses its name at once, so not even a killed process leaves it behind.
class Spool final : public Sink, public Source, public RandomAccess {
 public:
  explicit Spool(std::string folder, size_t mostInMemory = 4 * kMiB)
      : folder_(std::move(folder)), mostInMemory_(mostInMemory) {}

  uint64_t size() const override { return size_; }
  // Adds all of `bytes` or, on failure, none. No other thread may be reading.
  void write(ByteView bytes) override;
  size_t read(MutableBytes out) override;
  void readAt(uint64_t offset, MutableBytes out) const override;

 private:
  std::string folder_;
  size_t mostInMemory_;
  Buffer start_;
  std::optional<File> rest_;
  uint64_t size_ = 0;
  uint64_t position_ = 0;
};

}  // namespace zipwright::os
