#define ZLIB_CONST
#include <zlib.h>

#include "support/codec_check.h"

using namespace zipwright;

namespace {

fuzz::Outcome inflateWithZlib(ByteView encoded) {
  using End = fuzz::Outcome::End;
  Buffer output(fuzz::kOutputLimit);
  z_stream stream{};
  inflateInit2(&stream, -MAX_WBITS);
  stream.next_in = encoded.data();
  stream.avail_in = encoded.size();
  stream.next_out = output.data();
  stream.avail_out = output.size();
  const int status = inflate(&stream, Z_FINISH);
  inflateEnd(&stream);
  if (status != Z_STREAM_END) return {stream.avail_out == 0 ? End::TooLong : End::Refused};
  output.resize(stream.total_out);
  return {End::Complete, std::move(output), stream.avail_in};
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  fuzz::checkCodec(codec::Format::Deflate, {data, size}, {}, inflateWithZlib);
  return 0;
}
