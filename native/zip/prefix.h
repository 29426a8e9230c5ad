#pragma once

// Bytes in front of an archive are usually a program that runs it. They may also be the start of a larger
// archive that has lost its end, and the end record that was found that of an archive stored inside.

#include "base/error.h"
#include "zip/end_records.h"

namespace zipwright::zip {

// Unlike damage behind a signature that may be there by chance, this is certain.
struct InnerArchive : Error {
  InnerArchive()
      : Error(
            code::kCorrupt,
            "the archive is truncated or damaged: no end record describes the entries that it begins with") {}
};

// Throws InnerArchive if the archive that follows `prefixSize` bytes is an entry of another.
void checkIsOutermost(const RandomAccess& file, uint64_t prefixSize, const EndRecords& end);
// Whether a local header stands at the start, or after a script there.
bool beginsAsArchive(const RandomAccess& file);

}  // namespace zipwright::zip
