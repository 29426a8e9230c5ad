#pragma once

#include "codec/codec.h"

namespace zipwright::codec {

// Judges what follows the last stream of a deflate, zlib, gzip, bzip2, lzip or .lzma input. Zeros are
// padding, and other junk is worth a warning. Signs of more compressed data are CORRUPT, since that data
// would be lost. So is junk after .lzma, and any byte after bare deflate: no checksum shows that they ended
// in the right place.
class Tail {
 public:
  // A tail of up to `padding` bytes is accepted whatever it holds.
  Tail(Format format, size_t padding) : format_(format), padding_(padding) {}

  // Uses all of `input`.
  void take(ByteView& input);
  // Empty when there is no junk.
  std::string warning() const;

 private:
  void scan(ByteView bytes);
  void noteOpening(ByteView bytes);
  bool opensLikeStream() const;

  Format format_;
  size_t padding_;
  uint64_t size_ = 0;
  bool hasJunk_ = false;
  bool hasStream_ = false;
  Buffer opening_;
  Buffer recent_;
};

}  // namespace zipwright::codec
