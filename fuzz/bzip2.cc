#include <bzlib.h>

#include "support/codec_check.h"

using namespace zipwright;

namespace {

using End = fuzz::Outcome::End;

int decodeStream(ByteView& input, MutableBytes& output) {
  bz_stream stream{};
  BZ2_bzDecompressInit(&stream, 0, 0);
  stream.next_in = const_cast<char*>(asText(input).data());
  stream.avail_in = input.size();
  stream.next_out = reinterpret_cast<char*>(output.data());
  stream.avail_out = output.size();
  const int status = BZ2_bzDecompress(&stream);
  BZ2_bzDecompressEnd(&stream);
  if (status == BZ_STREAM_END) input = input.last(stream.avail_in);
  output = output.last(stream.avail_out);
  return status;
}

// As the bzip2 program reads, except that more compressed data after a bad header is damage rather than junk.
fuzz::Outcome decodeWithLibbz2(ByteView encoded) {
  Buffer output(fuzz::kOutputLimit);
  MutableBytes room = output.span();
  int status = decodeStream(encoded, room);
  const bool beganWell = status == BZ_STREAM_END;
  while (status == BZ_STREAM_END && !encoded.empty()) status = decodeStream(encoded, room);
  if (room.empty()) return {End::TooLong};
  const bool junk = status == BZ_DATA_ERROR_MAGIC && fuzz::isHarmlessTail(codec::Format::Bzip2, encoded);
  if (!beganWell || (status != BZ_STREAM_END && !junk)) return {End::Refused};
  output.resize(output.size() - room.size());
  return {End::Complete, std::move(output)};
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  // Blocks are guessed only with more than one thread.
  fuzz::checkCodec(codec::Format::Bzip2, {data, size}, {.threads = os::Threads(2)}, decodeWithLibbz2);
  return 0;
}
