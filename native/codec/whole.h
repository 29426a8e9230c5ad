#pragma once

// One call for data that is all in memory. Output past `limit` bytes is LIMIT_EXCEEDED.

#include "codec/codec.h"

namespace zipwright::codec {

// The same bytes as an Encoder gives.
Buffer encodeWhole(Format format, ByteView input, const EncoderOptions& options,
                   uint64_t limit = kMaxMemoryOutput);

// What follows the stream is ignored, unless it `endsExactly`. `header` receives that of the first gzip
// member.
Buffer decodeWhole(Format format, ByteView input, const DecoderOptions& options,
                   uint64_t limit = kMaxMemoryOutput, GzipHeader* header = nullptr);

}  // namespace zipwright::codec
