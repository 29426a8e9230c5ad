#pragma once

#include <array>
#include <memory>

#include "base/bytes.h"

namespace zipwright::codec::bzip2 {

// Decodes one block, by showing it to libbz2 as the first of a stream. A block is parsed whole before any
// of it comes out. Damage throws CORRUPT.
class BlockDecoder {
 public:
  // Parsing stops this many bytes short of what it is given. A sound stream always has them to spare.
  static constexpr size_t kLookahead = 8;

  explicit BlockDecoder(int digit);
  ~BlockDecoder();

  // Goes on with the bits of `bytes` that follow the first `skipped`, 0 to 7.
  void parse(ByteView bytes, unsigned skipped);
  bool parsed() const { return parsed_; }
  // The bits taken so far. Once the block is parsed, up to seven of them lie beyond its end.
  uint64_t bitsTaken() const { return bytesTaken_ * 8; }

  // Expands the start of a parsed block, which is all of an ordinary one, for `read` to copy later.
  void expandAhead();
  // True once all of the block is written, its CRC is right, and a marker was seen to follow it.
  bool read(MutableBytes& output);

 private:
  struct Stream;

  size_t feed(ByteView bytes);
  void expand(MutableBytes& output);

  std::unique_ptr<Stream> stream_;  // null once the block is fully expanded
  uint64_t bytesTaken_ = 0;
  bool parsed_ = false;
  std::array<uint8_t, 6> nextMarker_{};
  Buffer ahead_;
  ByteView unread_;
};

}  // namespace zipwright::codec::bzip2
