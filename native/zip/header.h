#pragma once

#include "zip/entry.h"

namespace zipwright::zip {

// The headers of an entry being written.
struct Header : HeaderFields {
  // With the same bytes as the original, but for the ZIP64 field, which is made anew on writing.
  static Header copyOf(const Entry& entry, ByteView localExtra = {});

  std::string name;
  std::string comment;
  Buffer extra;
  Buffer localExtra;
  // Decided before the data is written, because it changes the length of the local header.
  bool localZip64 = false;
  // The local header is padded, so that `localZip64` can still be set.
  bool hasRoomForZip64 = false;
  // The file is setuid or setgid, which is not stored without its owner.
  bool hasDroppedSetId = false;

  bool hasLargeSizes() const { return size >= kMax32 || compressedSize >= kMax32; }
  void appendLocal(Buffer& out) const;
  // Appends nothing unless the flags call for one.
  void appendDescriptor(Buffer& out) const;
  void appendCentral(Buffer& out, bool forceZip64) const;
};

}  // namespace zipwright::zip
