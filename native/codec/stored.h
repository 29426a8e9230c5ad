#pragma once

#include "codec/codec.h"

namespace zipwright::codec {

std::unique_ptr<Encoder> makeStoredEncoder(const EncoderOptions& options);
std::unique_ptr<Decoder> makeStoredDecoder(const DecoderOptions& options);

}  // namespace zipwright::codec
