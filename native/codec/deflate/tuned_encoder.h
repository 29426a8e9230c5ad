#pragma once

#include "codec/codec.h"

namespace zipwright::codec {

// Compresses with zlib itself, on one thread, for the tuning that our own encoder lacks.
// `format` is Deflate or Zlib.
std::unique_ptr<Encoder> makeTunedEncoder(Format format, const EncoderOptions& options);

}  // namespace zipwright::codec
