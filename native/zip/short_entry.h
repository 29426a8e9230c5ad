#pragma once

#include "zip/entry_draft.h"

namespace zipwright::zip {

// A finished entry, from its local header to its last byte.
struct ShortEntry {
  Header header;
  Buffer bytes;
  bool hasGrown = false;
};

// Reads, compresses and encrypts an entry in memory, on any thread. `inputSize` is what its source should
// give.
ShortEntry encodeShortEntry(const EntrySpec& spec, uint64_t inputSize, const WriterOptions& options);

}  // namespace zipwright::zip
