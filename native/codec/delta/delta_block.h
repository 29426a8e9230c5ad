#pragma once

// One block of a delta frame, as docs/formats.md lays it out. ts/delta/frame.ts has the rest of the frame.

#include "codec/codec.h"
#include "codec/delta/delta_numbers.h"

namespace zipwright::codec::delta {

// Which signs the transformed words have. The numbers of this enumeration are stored in frames.
enum class Signs : uint8_t { Mixed, NonNegative, NonPositive, Last = NonPositive };

struct BlockOptions {
  Element element;
  Transform transform = Transform::Delta;
  std::optional<uint64_t> granularity;  // as `factor` takes it
  Signs expectedSigns = Signs::Mixed;   // used only if the block bears it out
  Format finisher = Format::Deflate;
  int level = kDefaultLevel;
};

// At most a byte longer than `values`.
Buffer encodeBlock(ByteView values, const BlockOptions& options, uint64_t firstIndex);

// Fills `values` exactly, or fails with CORRUPT.
void decodeBlock(ByteView block, const Element& element, MutableBytes values);

}  // namespace zipwright::codec::delta
