#pragma once

// What writing a ZIP and writing a tar have in common.

#include <optional>

#include "base/bytes.h"
#include "base/error.h"

namespace zipwright::zip {

// These two bound what a download holds while its reader is stalled.
constexpr uint64_t kStreamReadAhead = 2 * kMiB;
constexpr size_t kOutputPerStep = 256 * kKiB;

constexpr std::string_view kRepeatedName =
    "an earlier entry has the same name, and extraction keeps only one of them";

inline std::string growthWarning(uint64_t storedSize) {
  return "the file grew while it was read: its first " + std::to_string(storedSize) + " bytes are stored";
}

inline void checkGivenCrc(std::optional<uint32_t> given, uint32_t found) {
  if (given.value_or(found) == found) return;
  fail(code::kInvalid,
       "the CRC-32 was given as " + hex32(given.value_or(0)) + ", but that of the data is " + hex32(found));
}

// Whether the archive goes on without an entry that failed in this way.
inline bool maySkip(const Error& error, bool keepGoing, bool mayVanish) {
  const std::string& code = error.code;
  if (!keepGoing) return mayVanish && (code == "ENOENT" || code == "ENOTDIR" || code == "EISDIR");
  // Leaving one entry out would not help with these.
  return code != code::kAborted && code != code::kLimitExceeded && code != "ENOMEM" && code != "EMFILE" &&
         code != "ENFILE";
}

}  // namespace zipwright::zip
