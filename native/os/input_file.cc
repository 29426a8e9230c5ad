#include "os/input_file.h"

#include "base/error.h"

namespace zipwright::os {

void failChanged(const std::string& path, uint64_t expectedSize, uint64_t foundSize) {
  std::string message = "the file changed while it was being read";
  if (expectedSize != foundSize) {
    message += ": expected " + std::to_string(expectedSize) + " bytes, found " + std::to_string(foundSize);
  }
  throw Error("EIO", message, path);
}

void InputFile::checkUnchanged() const {
  const FileInfo now = file_.info();
  if (now.size != info_.size || now.modifiedMs != info_.modifiedMs)
    failChanged(file_.path(), info_.size, now.size);
}

size_t InputFile::read(MutableBytes out) {
  const size_t count = file_.read(out);
  position_ += count;
  const bool hasSize = info_.type == FileType::File && info_.size > 0;
  if (hasSize && (count < out.size() || position_ > info_.size)) checkUnchanged();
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
