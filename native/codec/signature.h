#pragma once

#include "codec/codec.h"

namespace zipwright::codec {

// How many bytes are enough for formatOfSignature.
constexpr size_t kLongestSignature = 6;

// The format whose signature `start` begins with.
std::optional<Format> formatOfSignature(ByteView start);

// The format whose signature has only begun in `data`, as in a file that was cut short.
std::optional<Format> formatOfCutSignature(ByteView data);

// Zlib has no signature. One pair of random bytes in a thousand passes for its header.
bool beginsLikeZlib(ByteView start);

// A .lzma file has no signature either. It takes this many bytes to judge its header.
constexpr size_t kLzmaFileProbeSize = 14;
bool beginsLikeLzmaFile(ByteView start);

}  // namespace zipwright::codec
