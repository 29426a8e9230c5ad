#pragma once

// APPNOTE 4.3.14 to 4.3.16: the records at the end of an archive that say where its directory is.

#include <optional>
#include <string>

#include "base/io.h"
#include "os/control.h"

namespace zipwright::zip {

struct EndRecords {
  uint64_t start = 0;  // in the file: of the ZIP64 record if there is one, else of the plain record
  uint64_t end = 0;    // in the file: after the comment
  bool zip64 = false;
  bool commentCut = false;
  uint32_t lastVolume = 0;
  uint32_t directoryVolume = 0;
  uint64_t entryCount = 0;
  uint64_t directorySize = 0;
  uint64_t directoryOffset = 0;  // as declared; bytes added in front make it wrong
  std::string comment;
};

// Offers each thing that looks like an end record, from the end of the file backwards. The signature
// also turns up in comments, in appended junk and in stored archives, so the caller judges each one.
class EndRecordFinder {
 public:
  // It looks no further than `reach` bytes from the end.
  EndRecordFinder(const RandomAccess& file, const os::Control& control, uint64_t reach);
  std::optional<EndRecords> next();

 private:
  bool readEarlierBlock();

  const RandomAccess& file_;
  const os::Control& control_;
  uint64_t reach_;
  Buffer block_;
  uint64_t blockStart_;
  size_t unsearched_ = 0;
  uint64_t searched_ = 0;
};

bool hasSignatureAt(const RandomAccess& file, uint64_t offset, uint32_t signature);

// Where a directory was written. Each offset counts from the start of its volume.
struct DirectoryPlace {
  uint64_t entryCount = 0;
  uint64_t size = 0;
  uint32_t firstVolume = 0;
  uint64_t offset = 0;
  // The volume that holds the end records, and where they start in it.
  uint32_t lastVolume = 0;
  uint64_t endOffset = 0;
  uint64_t entriesOnLastVolume = 0;
};

void appendEndRecords(Buffer& out, const DirectoryPlace& directory, std::string_view comment,
                      bool forceZip64);

}  // namespace zipwright::zip
