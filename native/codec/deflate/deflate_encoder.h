#pragma once

#include "codec/codec.h"

namespace zipwright::codec {

// Both cut their input into pieces of kDeflatePieceSize, and compress them on the pool.
std::unique_ptr<Encoder> makeDeflateEncoder(const EncoderOptions& options);
std::unique_ptr<Encoder> makeDeflate64Encoder(const EncoderOptions& options);

}  // namespace zipwright::codec
