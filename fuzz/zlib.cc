#include "support/zlib_oracle.h"

using namespace zipwright;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  fuzz::checkCodec(codec::Format::Zlib, {data, size}, {}, fuzz::unzlibWithZlib);
  return 0;
}
