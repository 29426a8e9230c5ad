#pragma once

// The coders that decode a block, each as a Stream.

#include <array>

#include "codec/codec.h"
#include "sevenzip/stream.h"

namespace zipwright::sevenzip {

// The first `size` bytes that `decoder` makes of `input`, or all of them if it ends before.
std::unique_ptr<Stream> decodedStream(std::unique_ptr<Stream> input, std::unique_ptr<codec::Decoder> decoder,
                                      uint64_t size);

// The inputs are the main stream, the targets of calls, those of jumps, and the range coder's bits.
std::unique_ptr<Stream> bcj2Stream(std::array<std::unique_ptr<Stream>, 4> inputs, uint64_t size);

#if ZIPWRIGHT_WITH_LZMA

// In these, `options.size` is the size of the output.
std::unique_ptr<codec::Decoder> makeLzma2Decoder(ByteView properties, const codec::DecoderOptions& options);
// Decodes the independent pieces of the stream on `options.threads`.
std::unique_ptr<Stream> parallelLzma2Stream(std::shared_ptr<const RandomAccess> input, ByteView properties,
                                            const codec::DecoderOptions& options);

// A branch filter or the delta filter, by its number in liblzma.
bool hasFilter(uint64_t filter);
std::unique_ptr<codec::Decoder> makeFilterDecoder(uint64_t filter, ByteView properties);

#endif

}  // namespace zipwright::sevenzip
