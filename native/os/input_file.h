#pragma once

#include "base/io.h"
#include "os/file.h"

namespace zipwright::os {

// A file read from start to end. If it changes meanwhile the read fails with EIO, since the bytes
// would be a mix of two versions. Pipes and files of the /proc kind, which have no size, are read as they
// come.
class InputFile final : public Source {
 public:
  explicit InputFile(const std::string& path) : file_(File::open(path)), info_(file_.info()) {}

  const FileInfo& info() const { return info_; }
  size_t read(MutableBytes out) override;

 private:
  void checkUnchanged() const;

  File file_;
  FileInfo info_;
  uint64_t position_ = 0;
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
