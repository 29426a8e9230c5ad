#pragma once

#include "zip/content.h"

namespace zipwright::zip {

// An entry to write. For archived content, the original's headers are the starting point.
struct EntrySpec {
  std::string name;  // as stored, in whatever encoding
  std::string comment;
  bool utf8 = false;
  bool keepsOriginalText = false;  // archived content only: ignore the three fields above

  os::FileType type = os::FileType::File;
  // When absent, they come from the file or the original.
  std::optional<int64_t> modifiedMs;
  std::optional<uint32_t> permissions;
  uint32_t dosAttributes = 0;
  bool isText = false;

  Content content;
  bool copyRaw = false;  // archived content only: ignore the three fields below
  codec::Format format = codec::Format::Deflate;
  int level = codec::kDefaultLevel;
  crypto::Encryption encryption = crypto::Encryption::None;
};

struct WriterOptions {
  Password encryptPassword;
  Password decryptPassword;  // for archived content that is not copied raw
  bool aesKeepsCrc = false;  // AE-1 rather than AE-2
  bool forceZip64 = false;
  bool dosTimesInUtc = false;
  bool skipUnreadable = false;
  // Where the sink's first byte will lie in the finished file.
  uint64_t startOffset = 0;
  // How much input may be read ahead of the output; 0 to suit the threads.
  uint64_t readAhead = 0;
};

}  // namespace zipwright::zip
