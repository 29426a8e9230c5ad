#pragma once

#include "base/io.h"
#include "tar/header.h"

namespace zipwright::tar {

// The header blocks in front of one entry's data, as they are stored.
class EntryHeaders {
 public:
  // Reads up to and including the entry's own header, or to the end of the archive.
  explicit EntryHeaders(Source& archive);

  // The global pax headers and volume labels among them, which are not about this entry.
  ByteView globals() const { return globals_.view(); }
  // The others, with nothing changed but the name and, unless `linkTarget` is empty, the link's target.
  Buffer renamed(std::string_view name, std::string_view linkTarget) const;

 private:
  Buffer globals_;
  std::string records_;  // of its pax headers
  Buffer header_;
};

}  // namespace zipwright::tar
