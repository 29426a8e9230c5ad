#pragma once

#include "os/input_file.h"
#include "os/output_file.h"
#include "zip/writer.h"

namespace zipwright::jobs {

// Adds entries to an archive in place, leaving the old entries' bytes untouched. The new entries have
// to go where the old directory is, so the file is kept valid at every moment in these steps:
//
// 1. The new entries and the new directory are written to a temporary file. Most failures happen here.
// 2. A copy of the old directory is written beyond where they will end. Readers now use that copy.
// 3. The temporary file's bytes are copied in, over the old directory.
// 4. The file is cut after the new end record, which switches readers over in one call.
class ZipAppender {
 public:
  // Waits for other appenders, and holds them off while it lives.
  ZipAppender(const std::string& path, const os::Control& control);

  const zip::Archive& archive() const { return *archive_; }
  // Steps 2 to 4.
  void install(os::OutputFile& staged);

 private:
  std::shared_ptr<os::FileAccess> access_;
  std::shared_ptr<const zip::Archive> archive_;
};

}  // namespace zipwright::jobs
