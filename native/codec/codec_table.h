#pragma once

// The rows of the table in codec.cc.

#include "codec/codec.h"

namespace zipwright::codec {

// Null for what this build cannot do.
struct Coders {
  std::unique_ptr<Encoder> (*makeEncoder)(const EncoderOptions&) = nullptr;
  std::unique_ptr<Decoder> (*makeDecoder)(const DecoderOptions&) = nullptr;
};

struct Codec {
  Format format;
  std::string_view name;
  Coders coders;
  std::string_view signature;  // the first bytes of its files, if they are always the same
};

std::span<const Codec> everyCodec();

}  // namespace zipwright::codec
