#pragma once

#include "base/io.h"
#include "os/pending_file.h"

namespace zipwright::jobs {

// A stream kept in a temporary file, to be read by position once it is all there. Only its owner can open
// the file, and outside Windows it has no name, so not even a killed process leaves it behind.
class Spool final : public RandomAccess {
 public:
  explicit Spool(const std::string& directory);

  void write(ByteView bytes);
  uint64_t size() const override { return size_; }
  void readAt(uint64_t offset, MutableBytes out) const override;

 private:
  std::optional<os::PendingName> name_;
  std::optional<os::File> file_;
  uint64_t size_ = 0;
};

}  // namespace zipwright::jobs
