#include <bzlib.h>

#include "support/members_oracle.h"

using namespace zipwright;

namespace {

using End = fuzz::Outcome::End;

fuzz::Outcome decodeStream(ByteView encoded) {
  Buffer output(fuzz::kOutputLimit);
  bz_stream stream{};
  BZ2_bzDecompressInit(&stream, 0, 0);
  stream.next_in = const_cast<char*>(asText(encoded).data());
  stream.avail_in = encoded.size();
  stream.next_out = reinterpret_cast<char*>(output.data());
  stream.avail_out = output.size();
  const int status = BZ2_bzDecompress(&stream);
  BZ2_bzDecompressEnd(&stream);
  if (status != BZ_STREAM_END) return {stream.avail_out == 0 ? End::TooLong : End::Refused};
  output.resize(output.size() - stream.avail_out);
  return {End::Complete, std::move(output), stream.avail_in};
}

bool beginsStream(ByteView bytes) {
  return fuzz::beginsOrEndsIn(bytes, "BZh") && (bytes.size() < 4 || (bytes[3] >= '1' && bytes[3] <= '9'));
}

fuzz::Outcome decodeWithLibbz2(ByteView encoded) {
  return fuzz::decodeMembers(encoded, {decodeStream, beginsStream, "BZh"});
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  // Blocks are guessed only with more than one thread.
  fuzz::checkCodec(codec::Format::Bzip2, {data, size}, {.threads = os::Threads(2)}, decodeWithLibbz2);
  return 0;
}
