#include "zlib_oracle.h"

#define ZLIB_CONST
#include <zlib.h>

#include "members_oracle.h"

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

}  // namespace

Outcome inflateWithZlib(ByteView encoded) { return decodeOneStream(encoded, -MAX_WBITS); }

Outcome unzlibWithZlib(ByteView encoded) { return decodeOneStream(encoded, MAX_WBITS); }

Outcome gunzipWithZlib(ByteView encoded) {
  using namespace std::string_view_literals;
  return decodeMembers(encoded, {[](ByteView member) { return decodeOneStream(member, MAX_WBITS + 16); },
                                 [](ByteView bytes) { return beginsOrEndsIn(bytes, "\x1F\x8B"); },
                                 "\x1F\x8B\x08\0\0\0\0\0\0\x03"sv});
}

}  // namespace zipwright::fuzz
