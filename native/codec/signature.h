#pragma once

#include "codec/codec.h"

namespace zipwright::codec {

// How many bytes are enough to tell the formats apart.
constexpr size_t kLongestSignature = 6;

// The format whose signature `start` begins with: Gzip, Bzip2, Xz, Zstd or Lzw.
std::optional<Format> formatOfSignature(ByteView start);

// The format whose signature has only begun in `data`, as in a file that was cut short.
std::optional<Format> formatOfCutSignature(ByteView data);

// Zlib has no signature. One pair of random bytes in a thousand passes for its header.
bool beginsLikeZlib(ByteView start);

}  // namespace zipwright::codec
