#pragma once

#include "codec/bit_io.h"
#include "codec/deflate/deflate_format.h"

namespace zipwright::codec {

inline void putBlockType(BitWriter& writer, BlockType type, bool isFinal) {
  writer.put(static_cast<unsigned>(type) << 1 | (isFinal ? 1 : 0), 3);
}

// Writes `input` as stored blocks, at least one, which leaves the writer on a byte boundary.
inline void putStoredBlocks(BitWriter& writer, ByteView input, bool endsStream) {
  do {
    const auto size = static_cast<uint32_t>(std::min<size_t>(input.size(), 0xFFFF));
    putBlockType(writer, BlockType::Stored, endsStream && size == input.size());
    writer.alignToByte();
    writer.put(~size << 16 | size, 32);
    writer.putBytes(input.first(size));
    input = input.subspan(size);
  } while (!input.empty());
}

}  // namespace zipwright::codec
