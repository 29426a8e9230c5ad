#include "jobs/file_stream.h"

#include <algorithm>

#include "base/error.h"

namespace zipwright::jobs {

FileReader::FileReader(const std::string& path, std::optional<Range> range) {
  if (!range) {
    whole_.emplace(path);
    return;
  }
  const uint64_t fileSize = part_.emplace(os::File::open(path)).size();
  position_ = std::min(range->offset, fileSize);
  end_ = position_ + std::min(range->size, fileSize - position_);
}

Buffer FileReader::read(size_t count) {
  if (part_) {
    Buffer chunk = part_->readRange(position_, static_cast<size_t>(std::min<uint64_t>(count, size())));
    position_ += chunk.size();
    return chunk;
  }
  Buffer chunk(count);
  chunk.resize(whole_.value().read(chunk.span()));
  return chunk;
}

FileWriter::FileWriter(const std::string& path, Mode mode, bool overwrite) {
  if (mode == Mode::Replace) {
    replacement_.emplace(path, os::OutputFile::Options{.overwrite = overwrite});
    return;
  }
  if (!os::findInfo(path)) os::OutputFile(path).commit();
  const os::FileInfo info = inPlace_.emplace(os::File::open(path, os::File::Access::Write)).info();
  regular_ = info.type == os::FileType::File;
  if (regular_ && mode == Mode::Truncate) inPlace_->truncate(0);
  size_ = committedSize_ = mode == Mode::Append ? info.size : 0;
}

FileWriter::~FileWriter() {
  if (!inPlace_ || !regular_ || !uncommitted_) return;
  try {
    inPlace_->truncate(committedSize_);
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): an earlier failure is being reported
  }
}

void FileWriter::write(ByteView bytes) {
  uncommitted_ = true;
  if (inPlace_) {
    regular_ ? inPlace_->writeAt(size_, bytes) : inPlace_->write(bytes);
  } else {
    replacement_.value().write(bytes);
  }
  size_ += bytes.size();
}

void FileWriter::commit() {
  if (replacement_) replacement_->commit();
  replacement_.reset();
  committedSize_ = size_;
  uncommitted_ = false;
}

}  // namespace zipwright::jobs
