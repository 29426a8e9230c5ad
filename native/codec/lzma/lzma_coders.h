#pragma once

#include "codec/codec.h"

namespace zipwright::codec {

// The encoder writes an end marker. The decoder needs one only when it is not told the size.
std::unique_ptr<Encoder> makeLzmaEncoder(const EncoderOptions& options);
std::unique_ptr<Decoder> makeLzmaDecoder(const DecoderOptions& options);

// .lzma and .lz files. Both use all of their input, so they are complete only when it has ended.
std::unique_ptr<Decoder> makeLzmaFileDecoder(const DecoderOptions& options);
std::unique_ptr<Decoder> makeLzipDecoder(const DecoderOptions& options);

// The decoder goes on through all streams, so it is complete only when the input has ended.
std::unique_ptr<Encoder> makeXzEncoder(const EncoderOptions& options);
std::unique_ptr<Encoder> makeZipXzEncoder(const EncoderOptions& options);
std::unique_ptr<Decoder> makeXzDecoder(const DecoderOptions& options);

}  // namespace zipwright::codec
