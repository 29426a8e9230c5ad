#pragma once

#if ZIPWRIGHT_WITH_ZSTD

#define ZSTD_STATIC_LINKING_ONLY
#include <zstd.h>
#include <zstd_errors.h>

#include <new>

#include "base/bytes.h"
#include "base/error.h"

namespace zipwright::codec {

// Passes on what a libzstd function returned, unless that is an error.
inline size_t checkZstd(size_t result) {
  if (ZSTD_isError(result) == 0) return result;
  const ZSTD_ErrorCode error = ZSTD_getErrorCode(result);
  if (error == ZSTD_error_memory_allocation) throw std::bad_alloc();
  fail(code::kCorrupt, std::string("the zstd data is damaged: ") + ZSTD_getErrorName(result));
}

// A frame need not name its dictionary. A missing or wrong one then shows only as data that does not decode.
inline bool mayLackDictionary(size_t result) {
  const ZSTD_ErrorCode error = ZSTD_getErrorCode(result);
  return error == ZSTD_error_corruption_detected || error == ZSTD_error_dictionary_corrupted;
}

// For a caller that could have given a dictionary, and did not.
inline void checkZstdNeedsNoDictionary(size_t result) {
  if (mayLackDictionary(result))
    fail(code::kCorrupt, "the zstd data needs a dictionary that was not given, or else is damaged");
}

// A dictionary is any bytes, or else has a header with an ID and tables, as `zstd --train` writes. libzstd
// reports tables that it cannot read as a lack of memory, so they are checked first.
inline void checkZstdDictionary(ByteView dictionary) {
  const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  if (ZSTD_isError(ZSTD_decompressBegin_usingDict(context.get(), dictionary.data(), dictionary.size())) != 0)
    fail(code::kInvalid,
         "the dictionary begins as a trained zstd dictionary does, but its tables are not valid");
}

}  // namespace zipwright::codec

#endif
