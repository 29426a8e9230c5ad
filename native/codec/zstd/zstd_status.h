#pragma once

#if ZIPWRIGHT_WITH_ZSTD

#define ZSTD_STATIC_LINKING_ONLY
#include <zstd.h>
#include <zstd_errors.h>

#include <new>

#include "base/error.h"

namespace zipwright::codec {

// Passes on what a libzstd function returned, unless that is an error.
inline size_t checkZstd(size_t result) {
  if (ZSTD_isError(result) == 0) return result;
  const ZSTD_ErrorCode error = ZSTD_getErrorCode(result);
  if (error == ZSTD_error_memory_allocation) throw std::bad_alloc();
  if (error == ZSTD_error_dictionary_wrong)
    fail(code::kUnsupported, "the zstd data needs a separate dictionary");
  fail(code::kCorrupt, std::string("the zstd data is damaged: ") + ZSTD_getErrorName(result));
}

}  // namespace zipwright::codec

#endif
