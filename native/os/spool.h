#pragma once

#include "base/io.h"
#include "os/file.h"

namespace zipwright::os {

// Holds bytes until all of them are there: the first few megabytes in memory, and the rest in a file in
// `folder`. The file loses its name as soon as it is open, so not even a killed process leaves it behind.
// Write everything, and then read it.
class Spool final : public Sink, public Source {
 public:
  explicit Spool(std::string folder) : folder_(std::move(folder)) {}

  uint64_t size() const { return size_; }
  void write(ByteView bytes) override;
  size_t read(MutableBytes out) override;

 private:
  std::string folder_;
  Buffer start_;
  std::optional<File> rest_;
  uint64_t size_ = 0;
  uint64_t position_ = 0;
};

}  // namespace zipwright::os
