#pragma once

#include "codec/codec.h"

namespace zipwright::fuzz {

// Output past this is not decoded, which keeps each run short.
constexpr size_t kOutputLimit = 256 * kKiB;

struct Outcome {
  enum class End : uint8_t { Complete, Refused, TooLong };
  End end = End::Refused;
  Buffer output;
  std::optional<size_t> unusedInput;  // an oracle leaves it out where the format makes no promise
  bool mayBeRefused = false;          // from an oracle: refusing the input is as right as this outcome
};

// Another implementation's verdict on the same bytes.
using Oracle = Outcome (*)(ByteView encoded);

// The first two bytes of `data` choose the cuts, the level and the mode. The rest is either decoded,
// whole and in cuts, or sent through the encoder and back. Aborts on any disagreement.
void checkCodec(codec::Format format, ByteView data, const codec::DecoderOptions& options = {},
                Oracle oracle = nullptr);

// The same for a format that is only read. The first byte of `data` chooses the cuts.
void checkDecoder(codec::Format format, ByteView data, const codec::DecoderOptions& options,
                  Oracle oracle = nullptr);

}  // namespace zipwright::fuzz
