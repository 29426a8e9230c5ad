#pragma once

#include "codec/codec.h"

namespace zipwright::codec {

std::unique_ptr<Decoder> makeDeflateDecoder(const DecoderOptions& options);

}  // namespace zipwright::codec
