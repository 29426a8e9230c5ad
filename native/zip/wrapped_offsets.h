#pragma once

// The macOS Finder writes archives over 4 GiB without ZIP64, so each offset and size keeps only its low
// 32 bits. It lists the entries in the order they lie, which is enough to restore the rest. Nothing here
// is trusted: reading an entry checks its local header, its size and its CRC.

#include "zip/central_directory.h"

namespace zipwright::zip {

// Whether a directory that lies `shift` bytes after its declared place shows this fault.
bool haveOffsetsWrapped(const RandomAccess& file, const EndRecords& end, uint64_t shift);
void unwrapOffsets(const RandomAccess& file, CentralDirectory& directory);

}  // namespace zipwright::zip
