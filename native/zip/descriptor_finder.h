#pragma once

// APPNOTE 4.3.9: an entry that was written to a pipe has its sizes after its bytes, in a descriptor.
//
// A descriptor is known by its compressed size, which is its own distance from the start of the entry's
// bytes. That holds for every method and needs no password, so an entry is skipped without being decoded,
// and the descriptors of an archive stored inside do not match.

#include "zip/entry.h"

namespace zipwright::zip {

struct Sums {
  uint32_t crc = 0;
  uint64_t compressedSize = 0;
  uint64_t size = 0;
};

class DescriptorFinder {
 public:
  struct Found {
    size_t stored = 0;  // how many of the bytes are surely the entry's
    size_t descriptorLength = 0;
    std::optional<Sums> sums;  // once the entry has ended
  };

  explicit DescriptorFinder(const Entry& local);

  // `bytes` begins after those that earlier calls found to be the entry's.
  Found search(ByteView bytes, bool inputEnded);

 private:
  std::optional<Found> signedAt(ByteView bytes, size_t at, bool inputEnded);
  std::optional<Found> unsignedBefore(ByteView bytes, size_t end);
  std::optional<Sums> sumsAt(ByteView bytes, size_t at, size_t fieldsAt, bool isWide);
  uint32_t crcUpTo(ByteView bytes, size_t end);

  Sums claimed_;
  bool expectsWide_;
  bool checksCrc_;  // plain stored bytes can hold anything, but their CRC is a second witness
  uint64_t passed_ = 0;
  uint32_t crc_ = 0;
  size_t summed_ = 0;  // how many of this call's bytes `crc_` covers
};

}  // namespace zipwright::zip
