#pragma once

// The 512-byte header of v7, ustar and GNU tar, and the pax records that amend it (POSIX.1, "pax").

#include <functional>
#include <optional>
#include <string>

#include "os/unix_metadata.h"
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
  // A header that was read always has this. One that is written without it names user and group 0.
  std::optional<os::UnixMetadata> metadata;
};

// False for anything shorter than a block.
bool hasValidChecksum(ByteView block);
// `block` has a valid checksum. A field that is not a number is CORRUPT.
Header parseHeader(ByteView block);
// The bytes before the first NUL.
std::string textOf(ByteView field);

// A modification time, as a pax record gives it.
struct PreciseTime {
  int64_t milliseconds = 0;
  uint32_t extraNanoseconds = 0;
};

void forEachPaxRecord(ByteView records,
                      const std::function<void(std::string_view key, std::string_view value)>& visit);

// What extension headers say in place of a header's own fields.
struct Overrides {
  void readPax(ByteView records);
  void readRecord(std::string_view key, std::string_view value);
  // Applies `global`, less what these withdraw from it, and then these.
  void applyTo(Header& header, const Overrides& global) const;
  void applyTo(Header& header) const;
  size_t textSize() const;

  std::optional<std::string> name;
  std::optional<std::string> linkTarget;
  std::optional<uint64_t> size;
  std::optional<PreciseTime> modified;
  std::optional<uint64_t> uid;
  std::optional<uint64_t> gid;
  std::optional<std::string> userName;
  std::optional<std::string> groupName;
  std::map<std::string, std::string> xattrs;
  // One bit for each of kWithdrawable (in header.cc) that had an empty record.
  uint32_t withdrawn = 0;
  // A sparse file's real name. The name in its header is a made-up one.
  std::optional<std::string> sparseName;
  std::optional<SparseMap> sparse;
  bool hasSolarisHoles = false;
};

}  // namespace zipwright::tar
