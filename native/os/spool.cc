#include "os/spool.h"

#include <algorithm>

#include "base/error.h"
#include "os/pending_file.h"

namespace zipwright::os {
namespace {

File namelessFileIn(const std::string& folder) {
  PendingFile pending =
      PendingFile::temporary(std::make_shared<Directory>(Directory::open(folder)), 0600, folder);
  return std::move(pending.file);
}

}  // namespace

void Spool::write(ByteView bytes) {
  if (!rest_ && start_.size() + bytes.size() > mostInMemory_) rest_ = namelessFileIn(folder_);
  rest_ ? rest_->writeAt(size_ - start_.size(), bytes) : start_.append(bytes);
  size_ += bytes.size();
}

size_t Spool::read(MutableBytes out) {
  out = out.first(static_cast<size_t>(std::min<uint64_t>(out.size(), size_ - position_)));
  readAt(position_, out);
  position_ += out.size();
  return out.size();
}

void Spool::readAt(uint64_t offset, MutableBytes out) const {
  checkRange(offset, out.size());
  ByteView inMemory = start_.view().subspan(static_cast<size_t>(std::min<uint64_t>(offset, start_.size())));
  offset += transfer(inMemory, out);
  if (rest_ && !out.empty() && rest_->readAt(offset - start_.size(), out) < out.size())
    throw Error("EIO", "the temporary file was cut short", rest_->path());
}

}  // namespace zipwright::os
