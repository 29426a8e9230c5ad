#include "codec/deflate/tuned_encoder.h"

#include <zlib.h>

#include <algorithm>
#include <array>

#include "base/error.h"
#include "os/cancel_scope.h"

namespace zipwright::codec {
namespace {

class ZlibDeflateStream {
 public:
  ZlibDeflateStream(Format format, int level, const Tuning& tuning) {
    constexpr int kDefaultMemLevel = 8;
    // zlib has no window of 256 bytes. With one of 512, its matches reach back only 250.
    const int windowBits = std::max(tuning.windowBits.value_or(kMaxWindowBits), 9);
    check(deflateInit2(&stream_, level, Z_DEFLATED, format == Format::Zlib ? windowBits : -windowBits,
                       tuning.memLevel.value_or(kDefaultMemLevel),
                       tuning.strategy.value_or(Z_DEFAULT_STRATEGY)));
  }
  ~ZlibDeflateStream() { deflateEnd(&stream_); }
  ZlibDeflateStream(const ZlibDeflateStream&) = delete;
  ZlibDeflateStream& operator=(const ZlibDeflateStream&) = delete;

  void setDictionary(ByteView dictionary) {
    if (dictionary.size() > UINT32_MAX) fail(code::kInvalid, "the dictionary is longer than 4 GiB");
    check(deflateSetDictionary(&stream_, dictionary.data(), static_cast<uInt>(dictionary.size())));
  }

  // Uses all of `input`, and returns how much it wrote.
  size_t run(ByteView input, int flush, Sink& out) {
    // zlib only reads it.
    stream_.next_in = const_cast<Bytef*>(input.data());
    stream_.avail_in = static_cast<uInt>(input.size());
    Buffer chunk(kChunkSize);
    size_t written = 0;
    do {
      stream_.next_out = chunk.data();
      stream_.avail_out = kChunkSize;
      check(deflate(&stream_, flush));
      out.write(chunk.view().first(kChunkSize - stream_.avail_out));
      written += kChunkSize - stream_.avail_out;
    } while (stream_.avail_out == 0);
    return written;
  }

 private:
  static constexpr uInt kChunkSize = 64 * kKiB;

  static void check(int status) {
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status == Z_STREAM_ERROR) fail(code::kInvalid, "zlib refuses this strategy, windowBits or memLevel");
  }

  z_stream stream_{};
};

class TunedEncoder final : public Encoder {
 public:
  TunedEncoder(Format format, const EncoderOptions& options)
      : stream_(format, options.level, options.tuning) {
    if (!options.tuning.dictionary.view.empty()) stream_.setDictionary(options.tuning.dictionary.view);
  }

  void write(ByteView input, Sink& out) override {
    while (!input.empty()) {
      os::CancelScope::check();
      const ByteView slice = input.first(std::min(input.size(), 32 * kKiB));
      stream_.run(slice, Z_NO_FLUSH, out);
      input = input.subspan(slice.size());
    }
  }

  void flush(Sink& out) override {
    // zlib writes nothing for a second flush in a row, where a WebSocket's empty message needs an empty
    // block.
    constexpr std::array<uint8_t, 5> kEmptyBlock = {0, 0, 0, 0xFF, 0xFF};
    if (stream_.run({}, Z_SYNC_FLUSH, out) == 0) out.write(kEmptyBlock);
  }

  // Straight after a flush, this writes only one more empty block, which nobody needs.
  void forgetHistory() override {
    MemorySink emptyBlock;
    stream_.run({}, Z_FULL_FLUSH, emptyBlock);
  }

  void finish(Sink& out) override { stream_.run({}, Z_FINISH, out); }

 private:
  ZlibDeflateStream stream_;
};

}  // namespace

std::unique_ptr<Encoder> makeTunedEncoder(Format format, const EncoderOptions& options) {
  return std::make_unique<TunedEncoder>(format, options);
}

}  // namespace zipwright::codec
