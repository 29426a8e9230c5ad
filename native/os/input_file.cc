#include "os/input_file.h"

#include <algorithm>
#include <chrono>
#include <thread>

#include "base/error.h"

namespace zipwright::os {

void failChanged(const std::string& path, uint64_t expectedSize, uint64_t foundSize) {
  std::string message = "the file changed while it was being read";
  if (expectedSize != foundSize) {
    message += ": expected " + std::to_string(expectedSize) + " bytes, found " + std::to_string(foundSize);
  }
  throw Error("EIO", message, path);
}

void InputFile::checkUnchanged() {
  // A write that appends changes the time a moment before it changes the size.
  constexpr int kMostWaitedMs = 100;
  for (int waitedMs = 0;; ++waitedMs) {
    const FileInfo now = file_.info();
    const bool mayGrow = growth_ == Growth::Allowed;
    hasGrown_ = mayGrow && now.size > info_.size;
    if (hasGrown_ || (now.size == info_.size && now.modifiedMs == info_.modifiedMs)) return;
    if (!mayGrow || now.size < info_.size || waitedMs == kMostWaitedMs)
      failChanged(file_.path(), info_.size, now.size);
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

size_t InputFile::read(MutableBytes out) {
  if (info_.type != FileType::File || info_.size == 0) return file_.read(out);
  const auto wanted = static_cast<size_t>(std::min<uint64_t>(out.size(), info_.size - position_));
  const size_t count = file_.readAt(position_, out.first(wanted));
  position_ += count;
  if (count == out.size()) return count;
  checkUnchanged();
  // Cut short, and then written past its old length.
  if (count < wanted && hasGrown_) failChanged(file_.path(), info_.size, position_);
  return count;
}

FileAccess::FileAccess(File file) : file_(std::move(file)) {
  const FileInfo info = file_.info();
  if (info.type == FileType::Directory)
    throw Error("EISDIR", "expected a file, found a directory", file_.path());
  if (info.type != FileType::File)
    throw Error("ESPIPE", "expected a file, found a pipe or a device", file_.path());
  size_ = info.size;
}

void FileAccess::readAt(uint64_t offset, MutableBytes out) const {
  checkRange(offset, out.size());
  if (file_.readAt(offset, out) < out.size()) {
    throw Error(code::kCorrupt, "the file was truncated after it was opened", file_.path());
  }
}

}  // namespace zipwright::os
