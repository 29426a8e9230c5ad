#pragma once

#include "codec/codec.h"

namespace zipwright::codec {

std::unique_ptr<Encoder> makeZstdEncoder(const EncoderOptions& options);
// Goes on through all frames, so it is complete only when the input has ended.
std::unique_ptr<Decoder> makeZstdDecoder(const DecoderOptions& options);

}  // namespace zipwright::codec
