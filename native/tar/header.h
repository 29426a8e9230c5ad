#pragma once

// The 512-byte header of v7, ustar and GNU tar, and the pax records that amend it (POSIX.1, "pax").

#include <optional>
#include <string>

#include "tar/sparse.h"

namespace zipwright::tar {

constexpr size_t kBlockSize = 512;

struct Header {
  std::string name;
  std::string linkTarget;
  uint64_t size = 0;
  int64_t modifiedMs = 0;
  uint32_t mode = 0;
  char typeFlag = '0';
};

// False for anything shorter than a block.
bool hasValidChecksum(ByteView block);
// `block` has a valid checksum. A field that is not a number is CORRUPT.
Header parseHeader(ByteView block);
// The bytes before the first NUL.
std::string textOf(ByteView field);

// What extension headers say in place of a header's own fields.
struct Overrides {
  void readPax(ByteView records);
  void applyTo(Header& header) const;
  size_t textSize() const {
    return (name.value_or("") + linkTarget.value_or("") + sparseName.value_or("")).size();
  }

  std::optional<std::string> name;
  std::optional<std::string> linkTarget;
  std::optional<uint64_t> size;
  std::optional<int64_t> modifiedMs;
  // A sparse file's own name; its header has a made-up one.
  std::optional<std::string> sparseName;
  std::optional<SparseMap> sparse;
  bool hasSolarisHoles = false;
};

}  // namespace zipwright::tar
