#pragma once

#if ZIPWRIGHT_WITH_LZMA

#define LZMA_API_STATIC
#include <lzma.h>

#include <string>

#include "base/bytes.h"
#include "base/error.h"

namespace zipwright::codec {

constexpr size_t kLzmaPropertiesSize = 5;

// A liblzma coder. `format` names it in messages.
class LzmaStream {
 public:
  explicit LzmaStream(const char* format) : format_(format) {}
  ~LzmaStream() { lzma_end(&stream_); }
  LzmaStream(const LzmaStream&) = delete;
  LzmaStream& operator=(const LzmaStream&) = delete;

  lzma_stream* get() { return &stream_; }

  // Moves both views on. True at the end of the stream.
  bool run(ByteView& input, MutableBytes& output, lzma_action action = LZMA_RUN) {
    stream_.next_in = input.data();
    stream_.avail_in = input.size();
    stream_.next_out = output.data();
    stream_.avail_out = output.size();
    const lzma_ret status = lzma_code(&stream_, action);
    input = input.last(stream_.avail_in);
    output = output.last(stream_.avail_out);
    check(status);
    return status == LZMA_STREAM_END;
  }

  void check(lzma_ret status) const {
    if (status == LZMA_OK || status == LZMA_STREAM_END || status == LZMA_BUF_ERROR) return;
    if (status == LZMA_MEM_ERROR) throw std::bad_alloc();
    if (status == LZMA_OPTIONS_ERROR)
      failWith(code::kUnsupported, "uses a filter or an option that is not supported");
    failWith(code::kCorrupt, "is damaged");
  }

  [[noreturn]] void failWith(std::string_view code, const char* fault) const {
    fail(code, std::string("the ") + format_ + " data " + fault);
  }

 private:
  lzma_stream stream_{};
  const char* format_;
};

}  // namespace zipwright::codec

#endif
