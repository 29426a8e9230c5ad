#pragma once

// What zlib and gzip share: a header, a deflate stream, and a trailer with a checksum of the data.

#include "codec/codec.h"
#include "codec/deflate/inflater.h"

namespace zipwright::codec {

// The checksum and the size of the data so far.
struct Tally {
  uint32_t (*update)(ByteView bytes, uint32_t checksum);
  uint32_t checksum;
  uint64_t size = 0;

  void add(ByteView bytes) {
    checksum = update(bytes, checksum);
    size += bytes.size();
  }
};

struct Frame {
  Buffer header;
  Tally tally;
  void (*appendTrailer)(const Tally& tally, Buffer& out);
};

std::unique_ptr<Encoder> makeFramedEncoder(Frame frame, const EncoderOptions& options);

// The same bytes as the encoder gives, for input of at most one piece.
Buffer encodeFramedPiece(Frame frame, ByteView input, int level);

// Inflater::decode, with what it writes added to `tally`.
bool inflateTallied(Inflater& inflater, Tally& tally, ByteView& input, MutableBytes& output, bool inputEnded);

}  // namespace zipwright::codec
