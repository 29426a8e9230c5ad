#pragma once

#include <algorithm>
#include <string>

#include "base/error.h"
#include "codec/codec.h"

namespace zipwright::codec {

// The history to keep for a stream that asks for `requested` bytes. No match reaches back past the start
// of the output, so a claimed size caps it.
inline uint64_t dictionarySizeFor(std::string_view format, uint64_t requested,
                                  const DecoderOptions& options) {
  const uint64_t size = std::min(requested, options.size.value_or(requested));
  if (size <= options.maxDictionarySize) return size;
  fail(code::kLimitExceeded, "the " + std::string(format) + " data needs a dictionary of " +
                                 std::to_string(size) + " bytes, and the limit is " +
                                 std::to_string(options.maxDictionarySize) +
                                 " (limits.maxDictionarySize, or the command's --max-dictionary)");
}

}  // namespace zipwright::codec
