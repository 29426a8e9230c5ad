#include "zlib_oracle.h"

#define ZLIB_CONST
#include <zlib.h>

#include "codec/gzip/gzip_header.h"

namespace zipwright::fuzz {
namespace {

using End = Outcome::End;

// `windowBits` also tells zlib which framing to expect.
Outcome decodeOneStream(ByteView encoded, int windowBits) {
  Buffer output(kOutputLimit);
  z_stream stream{};
  inflateInit2(&stream, windowBits);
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

bool isJunk(ByteView rest) {
  const bool hasMagic = asText(rest) == "\x1F" || asText(rest).starts_with("\x1F\x8B");
  return !hasMagic && !codec::resemblesGzipHeader(rest);
}

}  // namespace

Outcome inflateWithZlib(ByteView encoded) { return decodeOneStream(encoded, -MAX_WBITS); }

Outcome unzlibWithZlib(ByteView encoded) { return decodeOneStream(encoded, MAX_WBITS); }

Outcome gunzipWithZlib(ByteView encoded) {
  Outcome all{End::Complete};
  do {
    const Outcome member = decodeOneStream(encoded, MAX_WBITS + 16);
    if (member.end != End::Complete) return {member.end};
    all.output.append(member.output.view());
    if (all.output.size() > kOutputLimit) return {End::TooLong};
    encoded = encoded.last(*member.unusedInput);
  } while (!isJunk(encoded));
  if (!isHarmlessTail(codec::Format::Gzip, encoded)) return {End::Refused};
  return all;
}

}  // namespace zipwright::fuzz
