#include "support/codec_check.h"

using namespace zipwright;

// The first byte holds the entry's flags, and the next two the claimed size.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size < 3) return 0;
  fuzz::checkDecoder(codec::Format::Implode, {data + 3, size - 3},
                     {.size = data[1] | data[2] << 8, .zipFlags = data[0]});
  return 0;
}
