#pragma once

#include "codec/codec.h"

namespace zipwright::codec {

std::unique_ptr<Encoder> makeDeflateEncoder(const EncoderOptions& options);

}  // namespace zipwright::codec
