#pragma once

#include <string>
#include <vector>

#include "base/bytes.h"

namespace zipwright::sevenzip {

struct WrittenCoder {
  uint64_t method = 0;
  std::string properties;
  uint64_t outputSize = 0;  // when decoding
};

struct WrittenBlock {
  uint64_t size() const { return coders.back().outputSize; }

  uint64_t packedSize = 0;
  std::vector<WrittenCoder> coders;  // a chain, in the order of decoding
};

struct WrittenEntry {
  std::string name;  // UTF-8, without a last slash
  uint64_t size = 0;
  uint32_t crc = 0;
  int64_t modifiedMs = 0;
  uint32_t attributes = 0;
};

// The contents of the entries, joined in their order, are those of the blocks. No entry spans two blocks.
Buffer encodeHeader(const std::vector<WrittenBlock>& blocks, const std::vector<WrittenEntry>& entries);
// What stands in for a header that has been coded as a block. Offsets count from the end of the start header.
Buffer encodeHeaderLocation(const WrittenBlock& block, uint64_t offset, uint32_t headerCrc);
Buffer encodeStartHeader(uint64_t headerOffset, ByteView header);

}  // namespace zipwright::sevenzip
