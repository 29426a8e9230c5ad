#include "support/codec_check.h"

using namespace zipwright;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  fuzz::checkCodec(codec::Format::Ppmd, {data, size});
  return 0;
}
