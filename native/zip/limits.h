#pragma once

// docs/reliability.md lists these.

#include <string>

#include "base/bytes.h"
#include "base/error.h"

namespace zipwright::zip {

constexpr uint64_t kMaxEntries = 5'000'000;
constexpr uint64_t kMaxDirectorySize = 1024 * kMiB;
constexpr uint64_t kMaxTrailingBytes = 128 * kMiB;
// Where each byte searched has to be downloaded, or held in memory.
constexpr uint64_t kMaxTrailingBytesRemote = 8 * kMiB;
constexpr uint32_t kMaxVolumes = 65'535;
constexpr unsigned kMaxEndRecordsTried = 256;

inline void checkEntryCount(uint64_t count, uint64_t limit) {
  if (count > limit)
    fail(code::kLimitExceeded, "the archive has more entries than the limit of " + std::to_string(limit));
}

inline void checkDirectorySize(uint64_t size) {
  if (size <= kMaxDirectorySize) return;
  fail(code::kLimitExceeded,
       "the archive's directory is larger than the limit of " + std::to_string(kMaxDirectorySize) + " bytes");
}

// JavaScript counts exactly up to here, and no file is larger.
constexpr uint64_t kLargestNumber = uint64_t{1} << 53;

inline void checkZip64Value(uint64_t value) {
  if (value > kLargestNumber) fail(code::kCorrupt, "the ZIP64 field holds an impossible size or offset");
}

// Names, comments and extra fields have 16-bit lengths.
inline void checkFieldLength(const char* what, size_t length) {
  if (length <= 0xFFFF) return;
  fail(code::kLimitExceeded,
       std::string(what) + " is " + std::to_string(length) + " bytes long, and ZIP allows 65535");
}

}  // namespace zipwright::zip
