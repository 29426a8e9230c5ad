#pragma once

#include "zip/content.h"
#include "zip/owner.h"

namespace zipwright::zip {

// An entry to write.
struct EntrySpec {
  // The archived entry whose headers are the starting point. Its bytes are the content, or are streamed.
  std::optional<ArchivedContent> original;

  std::string name;  // as stored, in whatever encoding
  std::string comment;
  bool utf8 = false;
  bool isPosixName = false;        // readers must not take a backslash for a slash, or guess at the encoding
  bool keepsOriginalText = false;  // ignore the four fields above

  os::FileType type = os::FileType::File;
  // When absent, they come from the file or the original.
  std::optional<int64_t> modifiedMs;
  std::optional<uint32_t> permissions;
  std::optional<Owner> owner;
  uint32_t dosAttributes = 0;
  bool isText = false;

  Content content;
  std::optional<uint64_t> streamSize;  // promised, and checked by whoever feeds the stream
  std::optional<uint32_t> crc;         // of the content, as the caller gave it; a wrong one fails the entry
  bool mayVanish = false;              // the file was found by a walk, so it is skipped if it has gone

  bool copyRaw = false;  // keep the original's stored bytes, and ignore the fields below
  codec::Format format = codec::Format::Deflate;
  int level = codec::kDefaultLevel;
  crypto::Encryption encryption = crypto::Encryption::None;
  Password originalPassword;

  std::string_view storedName() const {
    return keepsOriginalText && original ? original->entry().name : name;
  }
  bool isStreamed() const { return std::holds_alternative<StreamedContent>(content); }
};

struct WriterOptions {
  Password encryptPassword;
  bool aesKeepsCrc = false;  // AE-1 rather than AE-2
  bool forceZip64 = false;
  bool dosTimesInUtc = false;
  bool skipUnreadable = false;  // files to which access is denied
  bool keepGoing = false;       // skip any entry whose source fails
  // How much input may be read ahead of the output; 0 to suit the threads.
  uint64_t readAhead = 0;
};

}  // namespace zipwright::zip
