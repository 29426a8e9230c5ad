#include "os/spool.h"

#include <algorithm>

#include "os/pending_file.h"

namespace zipwright::os {
namespace {

constexpr size_t kMostInMemory = 4 * kMiB;

File namelessFileIn(const std::string& folder) {
  PendingFile pending =
      PendingFile::temporary(std::make_shared<Directory>(Directory::open(folder)), 0600, folder);
  return std::move(pending.file);
}

}  // namespace

void Spool::write(ByteView bytes) {
  if (!rest_ && start_.size() + bytes.size() > kMostInMemory) rest_ = namelessFileIn(folder_);
  rest_ ? rest_->writeAt(size_ - start_.size(), bytes) : start_.append(bytes);
  size_ += bytes.size();
}

size_t Spool::read(MutableBytes out) {
  ByteView unread = start_.view().subspan(static_cast<size_t>(std::min<uint64_t>(position_, start_.size())));
  size_t count = transfer(unread, out);
  if (rest_ && !out.empty()) count += rest_->readAt(position_ + count - start_.size(), out);
  position_ += count;
  return count;
}

}  // namespace zipwright::os
