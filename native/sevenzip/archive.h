#pragma once

#include "sevenzip/block_decoder.h"

namespace zipwright::sevenzip {

// An open archive: its header in memory. It never changes, so any number of threads may read its entries.
class Archive {
 public:
  // `path` is for messages, and may be empty.
  Archive(const DecodingSetup& setup, std::string path, uint64_t maxEntries);

  const std::string& path() const { return path_; }
  const Header& header() const { return header_; }
  // Null for an entry without contents.
  const Substream* contentsOf(size_t entry) const;
  bool hasEncryptedHeader() const { return hasEncryptedHeader_; }
  uint64_t heldBytes() const;

 private:
  void load(const DecodingSetup& setup, uint64_t maxEntries);
  [[noreturn]] void failTruncated(uint64_t expected, uint64_t found) const;
  Buffer decodeHeader(const Streams& streams, const DecodingSetup& setup, uint64_t maxSize);

  std::string path_;
  Buffer bytes_;
  Header header_;
  bool hasEncryptedHeader_ = false;
};

}  // namespace zipwright::sevenzip
