#pragma once

#include "codec/codec.h"

namespace zipwright::codec {

std::unique_ptr<Encoder> makeLzwEncoder(const EncoderOptions& options);
std::unique_ptr<Decoder> makeLzwDecoder(const DecoderOptions& options);

}  // namespace zipwright::codec
