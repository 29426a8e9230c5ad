#include "sfx/log.h"

#include "base/error.h"
#include "os/directory.h"

namespace zipwright::sfx {

void Log::open(const std::string& path) {
  if (!os::findInfo(path)) {
    const auto [folder, name] = os::resolveForWriting(path);
    os::Directory::open(folder).createFile(name, 0666);
  }
  file_ = os::File::open(path, os::File::Access::Write);
  if (file_->info().type == os::FileType::File) file_->truncate(0);
}

void Log::add(const std::string& line) {
  const std::lock_guard lock(mutex_);
  try {
    if (file_) file_->write(asBytes(line + "\n"));
  } catch (const Error&) {
    file_.reset();
  }
}

}  // namespace zipwright::sfx
