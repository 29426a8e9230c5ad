#pragma once

#include "base/io.h"
#include "os/file.h"

namespace zipwright::os {

// A file read from start to end. If it changes meanwhile the read fails with EIO, since the bytes
// would be a mix of two versions. Pipes and files of the /proc kind, which have no size, are read as they
// come.
class InputFile final : public Source {
 public:
  // A file that may grow, as a log does, is read to the length that it had when it was opened.
  enum class Growth : uint8_t { Refused, Allowed };

  explicit InputFile(const std::string& path, Growth growth = Growth::Refused)
      : file_(File::open(path)), info_(file_.info()), growth_(growth) {}

  const FileInfo& info() const { return info_; }
  size_t read(MutableBytes out) override;
  // Both are for a file that has a size, and the first for one that has been read to its end.
  bool hasGrown() const { return hasGrown_; }
  void seek(uint64_t offset) { position_ = offset < info_.size ? offset : info_.size; }

 private:
  void checkUnchanged();

  File file_;
  FileInfo info_;
  Growth growth_;
  uint64_t position_ = 0;
  bool hasGrown_ = false;
};

// A regular file read by position.
class FileAccess final : public RandomAccess {
 public:
  explicit FileAccess(File file);

  const File& file() const { return file_; }
  File& file() { return file_; }
  uint64_t size() const override { return size_; }
  void readAt(uint64_t offset, MutableBytes out) const override;

 private:
  File file_;
  uint64_t size_;
};

[[noreturn]] void failChanged(const std::string& path, uint64_t expectedSize, uint64_t foundSize);

}  // namespace zipwright::os
