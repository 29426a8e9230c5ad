#include "codec/deflate/deflate_library.h"

#if ZIPWRIGHT_WITH_LIBDEFLATE
#include <libdeflate.h>
#else
#define ZLIB_CONST
#include <zlib.h>
#endif

#include <algorithm>
#include <array>
#include <new>

#include "codec/codec.h"
#include "codec/free_list.h"

namespace zipwright::codec {
namespace {

#if ZIPWRIGHT_WITH_LIBDEFLATE

class Compressor {
 public:
  explicit Compressor(int level) : state_(libdeflate_alloc_compressor(level)) {
    if (!state_) throw std::bad_alloc();
  }

  void compress(ByteView input, Buffer& out) {
    const size_t start = out.size();
    const MutableBytes room = out.extend(libdeflate_deflate_compress_bound(state_.get(), input.size()));
    out.resize(start + libdeflate_deflate_compress(state_.get(), input.data(), input.size(), room.data(),
                                                   room.size()));
  }

 private:
  struct Free {
    void operator()(libdeflate_compressor* state) const { libdeflate_free_compressor(state); }
  };
  std::unique_ptr<libdeflate_compressor, Free> state_;
};

#else

class Compressor {
 public:
  explicit Compressor(int level) {
    constexpr int kMemoryLevel = 8;
    if (deflateInit2(&stream_, level, Z_DEFLATED, -MAX_WBITS, kMemoryLevel, Z_DEFAULT_STRATEGY) != Z_OK) {
      throw std::bad_alloc();
    }
  }
  ~Compressor() { deflateEnd(&stream_); }
  Compressor(const Compressor&) = delete;
  Compressor& operator=(const Compressor&) = delete;

  // In rounds, because zlib counts in 32 bits.
  void compress(ByteView input, Buffer& out) {
    deflateReset(&stream_);
    for (int status = Z_OK; status != Z_STREAM_END;) {
      const size_t offered = std::min(input.size(), 64 * kMiB);
      const MutableBytes room = out.extend(deflateBound(&stream_, static_cast<uLong>(offered)));
      stream_.next_in = input.data();
      stream_.avail_in = static_cast<uInt>(offered);
      stream_.next_out = room.data();
      stream_.avail_out = static_cast<uInt>(room.size());
      status = deflate(&stream_, offered == input.size() ? Z_FINISH : Z_NO_FLUSH);
      input = input.subspan(offered - stream_.avail_in);
      out.resize(out.size() - stream_.avail_out);
    }
  }

 private:
  z_stream stream_{};
};

#endif

}  // namespace

void deflateWithLibrary(ByteView input, int level, Buffer& out) {
  static auto& compressors = *new std::array<FreeList<Compressor>, kMaxLevel + 1>;
  compressors.at(level).borrow(level)->compress(input, out);
}

}  // namespace zipwright::codec
