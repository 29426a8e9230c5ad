#pragma once

#include "os/file.h"

namespace zipwright::os {

// Opens the file at `path` and takes its exclusive lock, or gives nothing while someone else has that. The
// system drops the lock when the file closes, so a holder that is killed blocks nobody.
inline std::optional<File> openIfUnlocked(const std::string& path, File::Access access) {
  File file = File::open(path, access);
  // The last holder may have renamed a new file over this one, whose lock then guards nothing.
  if (!file.tryLock() || file.info().id != infoOf(path).id) return std::nullopt;
  return file;
}

}  // namespace zipwright::os
