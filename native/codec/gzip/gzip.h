#pragma once

#include "codec/gzip/framing.h"

namespace zipwright::codec {

// RFC 1952.
Frame gzipFrame(const EncoderOptions& options);
std::unique_ptr<Encoder> makeGzipEncoder(const EncoderOptions& options);
std::unique_ptr<Decoder> makeGzipDecoder(const DecoderOptions& options);

}  // namespace zipwright::codec
