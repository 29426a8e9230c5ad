#pragma once

#include "codec/gzip/framing.h"

namespace zipwright::codec {

// RFC 1950.
Frame zlibFrame(const EncoderOptions& options);
std::unique_ptr<Encoder> makeZlibEncoder(const EncoderOptions& options);
std::unique_ptr<Decoder> makeZlibDecoder(const DecoderOptions& options);

}  // namespace zipwright::codec
