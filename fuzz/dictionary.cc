#include <array>

#include "support/codec_check.h"

using namespace zipwright;

// The first byte chooses the format, and the second the length of the dictionary that follows.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  constexpr std::array kFormats = {codec::Format::Deflate, codec::Format::Zlib, codec::Format::Zstd};
  if (size < 2 || size - 2 < data[1]) return 0;
  const ByteView rest(data + 2, size - 2);
  // One that begins as a trained zstd dictionary may rightly be refused by the encoder.
  const bool isTrained = asText(rest).starts_with("\x37\xA4\x30\xEC");
  const codec::DecoderOptions options{.maxDictionarySize = 16 * kMiB,
                                      .dictionary = SharedBytes::own(Buffer(rest.first(data[1])))};
  const codec::Format format = kFormats[data[0] % kFormats.size()];
  if (isTrained) {
    fuzz::checkDecoder(format, rest.subspan(data[1]), options);
  } else {
    fuzz::checkCodec(format, rest.subspan(data[1]), options);
  }
  return 0;
}
