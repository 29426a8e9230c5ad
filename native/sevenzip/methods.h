#pragma once

#include "codec/codec.h"
#include "sevenzip/coder_graph.h"

namespace zipwright::sevenzip {

struct Method {
  enum class Kind : uint8_t { Copy, Codec, Lzma2, Filter, Bcj2, Aes, Unsupported };

  uint64_t id = 0;
  std::string_view name;
  Kind kind = Kind::Unsupported;
  codec::Format format = codec::Format::Stored;  // of a Codec
  uint64_t filter = 0;                           // liblzma's number for a Filter
};

// One that is not known is Unsupported, and has no name.
Method methodOf(uint64_t id);

// The method that holds what a codec writes. UNSUPPORTED if 7z has none, or this build lacks the codec.
uint64_t methodIdOf(codec::Format format);

// False if the coders only copy, filter or encrypt.
bool compresses(const CoderGraph& graph);

// UNSUPPORTED, by name, if the block needs a method that this build cannot decode.
void checkDecodable(const CoderGraph& graph);

}  // namespace zipwright::sevenzip
