#pragma once

#include "zip/archive_output.h"

namespace zipwright::zip {

// Writes the central directory, which holds `entryCount` records, and the end records after it.
void writeDirectory(ByteView directory, uint64_t entryCount, std::string_view comment, bool forceZip64,
                    ArchiveOutput& out);

}  // namespace zipwright::zip
