#pragma once

#include "jobs/write_zip.h"

namespace zipwright::jobs {

// Adds entries to an archive in place, leaving the old entries' bytes untouched. The new entries have
// to go where the old directory is, so the file is kept valid at every moment in these steps:
//
// 1. The new entries and the new directory are written to a temporary file. Most failures happen here.
// 2. A copy of the old directory is written beyond where they will end. Readers now use that copy.
// 3. The temporary file's bytes are copied in, over the old directory.
// 4. The file is cut after the new end record, which switches readers over in one call.
//
// The archive keeps its comment unless the request has one.
ZipReport appendToZip(const std::string& path, const ZipRequest& request, os::Control& control);

}  // namespace zipwright::jobs
