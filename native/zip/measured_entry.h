#pragma once

#include "zip/entry_draft.h"

namespace zipwright::zip {

// An entry as a stream would hold it, worked out without reading its content.
struct MeasuredEntry {
  Header header;
  uint64_t length = 0;  // from its local header to its last byte
};

// Fails with EINVAL when the length depends on the content.
MeasuredEntry measureEntry(const EntrySpec& spec, std::optional<uint64_t> inputSize,
                           const WriterOptions& options);

}  // namespace zipwright::zip
