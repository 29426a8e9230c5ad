#pragma once

// Where a sparse file's stored bytes belong. GNU tar's manual ("Sparse Formats") has four ways of saying it:
// in the header and the blocks after it, in pax records (0.0 and 0.1), and in front of the data (1.0).

#include <optional>
#include <string>
#include <vector>

#include "base/bytes.h"

namespace zipwright::tar {

class SparseMap {
 public:
  struct Extent {
    uint64_t offset = 0;
    uint64_t size = 0;
  };

  // `key` is what follows "GNU.sparse.".
  void readRecord(std::string_view key, std::string_view value);
  // These three return true while another block of the map follows.
  bool readHeader(ByteView block);
  bool readContinuation(ByteView block);
  bool readLines(ByteView block);

  bool isInData() const { return version_ == 1; }
  bool isKnownVersion() const { return version_ <= 1; }
  // Fails unless the extents are in order, within the file, and add up to `storedSize`.
  void check(uint64_t storedSize) const;
  uint64_t fileSize() const { return fileSize_.value_or(0); }
  const std::vector<Extent>& extents() const { return extents_; }

 private:
  // Offsets and sizes, in turn.
  void add(uint64_t number);
  void addFields(ByteView fields);

  std::vector<Extent> extents_;
  bool awaitsSize_ = false;
  std::optional<uint64_t> fileSize_;
  uint64_t version_ = 0;
  std::string line_;
  std::optional<uint64_t> declaredExtents_;
};

}  // namespace zipwright::tar
