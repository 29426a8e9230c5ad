#include <array>

#include "support/codec_check.h"

using namespace zipwright;

// The first byte chooses the format. The next two are the claimed size, where 0xFFFF stands for a large one.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  constexpr std::array kFormats = {codec::Format::Lzma, codec::Format::Xz, codec::Format::Zstd};
  if (size < 3) return 0;
  const uint64_t claim = data[1] | data[2] << 8;
  fuzz::checkCodec(kFormats[data[0] % kFormats.size()], {data + 3, size - 3},
                   {.threads = os::Threads(2), .size = claim == 0xFFFF ? 4 * kMiB : claim});
  return 0;
}
