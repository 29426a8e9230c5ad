#pragma once

#include "os/pending_file.h"

namespace zipwright::jobs {

// The right to replace an archive, and a private file beside it for the entries to be added. Both end with
// this object.
struct UpdateLock {
  // Null while someone else has the lock.
  static std::shared_ptr<UpdateLock> tryToTake(const std::string& path);

  os::File archive;
  os::PendingName staging;
  std::string stagingPath;
};

}  // namespace zipwright::jobs
