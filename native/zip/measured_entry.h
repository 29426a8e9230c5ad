#pragma once

#include "zip/entry_draft.h"

namespace zipwright::zip {

// An entry as a stream would hold it, worked out without reading its content.
struct MeasuredEntry {
  Header header;
  // What stands before and after its data.
  Buffer localHeader;
  Buffer descriptor;
  bool hasCrc = false;         // otherwise the headers hold zero in its place
  int64_t fileModifiedMs = 0;  // when its content is a file
};

// Fails with EINVAL when the length depends on the content. The message begins with `consequence`.
MeasuredEntry measureEntry(const EntrySpec& spec, std::optional<uint64_t> inputSize,
                           const WriterOptions& options, const std::string& consequence);

}  // namespace zipwright::zip
