#pragma once

// One call for data that is all in memory. Output past `limit` bytes is LIMIT_EXCEEDED.

#include "codec/codec.h"

namespace zipwright::codec {

// The same bytes as an Encoder gives.
Buffer encodeWhole(Format format, ByteView input, const EncoderOptions& options,
                   uint64_t limit = kMaxMemoryOutput);

// `input` is all that `decoder` gets. `size` is what the container claims, if there is one.
Buffer decodeWhole(Decoder& decoder, ByteView input, std::optional<uint64_t> size, uint64_t limit);

}  // namespace zipwright::codec
