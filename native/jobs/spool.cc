#include "jobs/spool.h"

#include "base/error.h"

namespace zipwright::jobs {

Spool::Spool(const std::string& directory) {
  os::PendingFile pending = os::PendingFile::temporary(
      std::make_shared<os::Directory>(os::Directory::open(directory)), 0600, directory);
  file_.emplace(std::move(pending.file));
#ifdef _WIN32
  name_.emplace(std::move(pending.name));
#endif
}

void Spool::write(ByteView bytes) {
  file_->write(bytes);
  size_ += bytes.size();
}

void Spool::readAt(uint64_t offset, MutableBytes out) const {
  checkRange(offset, out.size());
  if (file_->readAt(offset, out) < out.size())
    throw Error("EIO", "the temporary file was cut short", file_->path());
}

}  // namespace zipwright::jobs
