#include "support/codec_check.h"

using namespace zipwright;

// The first two bytes are the claimed size.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size < 2) return 0;
  fuzz::checkDecoder(codec::Format::Shrink, {data + 2, size - 2}, {.size = data[0] | data[1] << 8});
  return 0;
}
