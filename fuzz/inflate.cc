#include "support/zlib_oracle.h"

using namespace zipwright;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  fuzz::checkCodec(codec::Format::Deflate, {data, size}, {}, fuzz::inflateWithZlib);
  return 0;
}
