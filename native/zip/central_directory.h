#pragma once

#include <vector>

#include "zip/end_records.h"
#include "zip/entry.h"

namespace zipwright::zip {

struct CentralDirectory {
  Buffer bytes;  // what the entries point into
  std::vector<Entry> entries;
  uint64_t start = 0;
  // What was wrong with the archive but did not stop it being read.
  std::vector<std::string> tolerated;
};

// Reads the directory that `end` describes: all of it, or fails. `volumeStarts` is empty unless split.
CentralDirectory readCentralDirectory(const RandomAccess& file, const EndRecords& end,
                                      const std::vector<uint64_t>& volumeStarts, uint64_t maxEntries);

}  // namespace zipwright::zip
