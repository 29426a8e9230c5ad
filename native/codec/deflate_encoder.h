#pragma once

#include "codec/codec.h"

namespace zipwright::codec {

// Appends the blocks of one piece, which end on a byte boundary.
using PieceCompressor = void (*)(ByteView input, int level, bool endsStream, Buffer& out);

// Cuts its input into pieces of kDeflatePieceSize, and compresses them on the pool.
std::unique_ptr<Encoder> makePieceEncoder(PieceCompressor compress, const EncoderOptions& options);

std::unique_ptr<Encoder> makeDeflateEncoder(const EncoderOptions& options);

}  // namespace zipwright::codec
