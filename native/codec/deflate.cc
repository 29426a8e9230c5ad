#include "codec/deflate.h"

#define ZLIB_CONST
#include <zlib.h>

#include "base/error.h"
#include "codec/inflater.h"

namespace zipwright::codec {
namespace {

void compress(ByteView input, int level, int flush, Buffer& out) {
  z_stream stream{};
  if (deflateInit2(&stream, level, Z_DEFLATED, -MAX_WBITS, 8, Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&deflateEnd)> end(&stream, deflateEnd);
  const MutableBytes room = out.extend(deflateBound(&stream, input.size()) + 16);
  stream.next_in = input.data();
  stream.avail_in = input.size();
  stream.next_out = room.data();
  stream.avail_out = room.size();
  deflate(&stream, flush);
  out.resize(out.size() - stream.avail_out);
}

}  // namespace

void deflateWhole(ByteView input, int level, Buffer& out) { compress(input, level, Z_FINISH, out); }

void deflatePiece(ByteView input, int level, Buffer& out) { compress(input, level, Z_SYNC_FLUSH, out); }

bool inflateExactly(ByteView input, MutableBytes output) {
  try {
    return makeDeflateDecoder({})->decode(input, output, true) && output.empty();
  } catch (const Error&) {
    return false;
  }
}

}  // namespace zipwright::codec
