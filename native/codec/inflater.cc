#include "codec/inflater.h"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>

#include "base/error.h"

namespace zipwright::codec {
namespace {

class Inflater final : public Decoder {
 public:
  Inflater() {
    if (inflateInit2(&stream_, -MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  ~Inflater() override { inflateEnd(&stream_); }

  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) override {
    uint8_t none = 0;
    stream_.next_in = input.data();
    stream_.avail_in = input.size();
    stream_.next_out = output.empty() ? &none : output.data();
    stream_.avail_out = output.size();
    const int status = inflate(&stream_, Z_NO_FLUSH);
    input = input.last(stream_.avail_in);
    output = output.last(stream_.avail_out);
    if (status == Z_STREAM_END) return true;
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status == Z_DATA_ERROR) fail(code::kCorrupt, stream_.msg);
    if (inputEnded && !output.empty()) fail(code::kCorrupt, "the deflate data is truncated");
    return false;
  }

 private:
  z_stream stream_{};
};

}  // namespace

std::unique_ptr<Decoder> makeDeflateDecoder(const DecoderOptions& /*options*/) {
  return std::make_unique<Inflater>();
}

}  // namespace zipwright::codec
