#pragma once

#include <algorithm>
#include <optional>
#include <string>

#include "base/bytes.h"
#include "base/error.h"

namespace zipwright::codec {

// The most history that an LZMA, XZ or zstd decoder keeps. The strongest presets ask for 256 MiB (7-Zip),
// 128 MiB (zstd) and 64 MiB (xz). Pages are touched only as output fills them.
constexpr uint64_t kMaxDictionarySize = 1024 * kMiB;

// The history to keep for a stream that asks for `requested` bytes. No match reaches back past the start
// of the output, so a claimed size caps it.
inline uint64_t dictionarySizeFor(std::string_view format, uint64_t requested,
                                  std::optional<uint64_t> claimedSize) {
  const uint64_t size = std::min(requested, claimedSize.value_or(requested));
  if (size <= kMaxDictionarySize) return size;
  fail(code::kLimitExceeded, "the " + std::string(format) + " data needs a dictionary of " +
                                 std::to_string(size) + " bytes, and the limit is " +
                                 std::to_string(kMaxDictionarySize));
}

}  // namespace zipwright::codec
