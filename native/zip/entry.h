#pragma once

#include <optional>
#include <string_view>

#include "crypto/entry_cipher.h"
#include "os/file.h"
#include "zip/format.h"

namespace zipwright::zip {

// How an entry's bytes are wrapped.
struct Wrapping {
  crypto::Encryption encryption = crypto::Encryption::None;
  uint16_t method = 0;  // the real one, also under AES
  bool hasCrc = true;   // AE-2 leaves the CRC out
};

// A record of the central directory. Its views point into the Archive.
struct Entry : HeaderFields {
  std::string_view name;
  std::string_view comment;
  ByteView extra;
  uint64_t spaceEnd = 0;  // where the next entry, or the directory, begins

  Wrapping wrapping() const;
  // Fails with what would stop the entry being read: its method, its encryption or an overlap.
  void checkReadable() const;
  void checkFitsItsSpace(uint64_t headerSize = kLocalHeaderSize) const;

  // The name or comment from Info-ZIP's Unicode field, when that still matches the plain one.
  std::optional<std::string_view> unicodeName() const;
  std::optional<std::string_view> unicodeComment() const;

  // Whether it has a field for a Unix owner, which only programs on Unix write.
  bool hasPosixName() const;

  // By its attributes. A name that ends in a slash is a directory too, once it has been decoded.
  os::FileType type() const;
  // 0 when the archive was not made on a system that has them.
  uint32_t permissions() const;
  uint32_t dosAttributes() const { return externalAttributes & 0xFF; }
};

}  // namespace zipwright::zip
