#pragma once

#include "codec/codec.h"

namespace zipwright::codec {

// Compresses blocks on all threads and joins them into one ordinary stream.
std::unique_ptr<Encoder> makeBzip2Encoder(const EncoderOptions& options);
// Decodes blocks on all threads, whoever wrote them.
std::unique_ptr<Decoder> makeBzip2Decoder(const DecoderOptions& options);

}  // namespace zipwright::codec
