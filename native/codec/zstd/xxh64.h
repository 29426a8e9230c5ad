#pragma once

#include <array>

#include "codec/field_gatherer.h"

namespace zipwright::codec {

// XXH64 with a seed of 0, the checksum of a zstd frame, from the xxHash specification. libzstd does not
// export its own.
class Xxh64 {
 public:
  Xxh64();
  void add(ByteView bytes);
  uint64_t digest() const;

 private:
  void addStripes(ByteView& bytes);

  std::array<uint64_t, 4> lanes_;
  uint64_t size_ = 0;
  FieldGatherer partialStripe_;
};

}  // namespace zipwright::codec
