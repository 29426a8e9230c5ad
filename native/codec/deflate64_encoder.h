#pragma once

#include "codec/codec.h"

namespace zipwright::codec {

std::unique_ptr<Encoder> makeDeflate64Encoder(const EncoderOptions& options);

}  // namespace zipwright::codec
