#pragma once

// Dmitry Shkarin's PPMd, variant I. This folder follows the steps of Igor Pavlov's public-domain model in
// 7-Zip, as the format requires: a decoder must update its model exactly as the encoder did.

#include "codec/codec.h"
#include "codec/ppmd/ppmd_tree.h"

namespace zipwright::codec {

// The encoder writes an end marker. The decoder needs one only when it is not told the size.
std::unique_ptr<Encoder> makePpmdEncoder(const EncoderOptions& options);
std::unique_ptr<Decoder> makePpmdDecoder(const DecoderOptions& options);

// With no header, and so with any size of memory from 4 KiB up.
std::unique_ptr<Encoder> makeBarePpmdEncoder(const ppmd::Parameters& parameters);
std::unique_ptr<Decoder> makeBarePpmdDecoder(const ppmd::Parameters& parameters);

}  // namespace zipwright::codec
