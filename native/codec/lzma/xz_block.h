#pragma once

#if ZIPWRIGHT_WITH_LZMA

#include "codec/codec.h"
#include "codec/long_work.h"
#include "codec/lzma/lzma_stream.h"

namespace zipwright::codec {

// Decodes and verifies one block of an .xz stream at a time. It cannot move, as liblzma points into it.
class XzBlock {
 public:
  void begin(ByteView header, lzma_check check, const DecoderOptions& options);

  // Whether the header gave the sizes. They are claims until the block is complete, and then always known.
  bool hasSizes() const;
  uint64_t size() const { return block_.uncompressed_size; }
  // Of all that follows the header.
  uint64_t bodySize() const { return lzma_block_total_size(&block_) - block_.header_size; }
  // As the index records it.
  uint64_t unpaddedSize() const { return lzma_block_unpadded_size(&block_); }
  uint64_t dictionarySize() const { return dictionarySize_; }

  // True once the block is complete.
  bool decode(ByteView& input, MutableBytes& output) { return stream_.run(input, output); }
  // For a block that has sizes.
  Buffer decodeWhole(ByteView body, const StopSignal& stop);

 private:
  lzma_block block_{};
  uint64_t dictionarySize_ = 0;
  LzmaStream stream_{"XZ"};
};

}  // namespace zipwright::codec

#endif
