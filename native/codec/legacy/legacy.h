#pragma once

// The methods of PKZIP 1, which are read but not written. Neither marks its end, so both need the size.

#include "codec/codec.h"

namespace zipwright::codec {

std::unique_ptr<Decoder> makeShrinkDecoder(const DecoderOptions& options);
std::unique_ptr<Decoder> makeImplodeDecoder(const DecoderOptions& options);

}  // namespace zipwright::codec
