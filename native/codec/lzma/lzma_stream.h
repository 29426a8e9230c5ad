#pragma once

#if ZIPWRIGHT_WITH_LZMA

#define LZMA_API_STATIC
#include <lzma.h>

#include <algorithm>
#include <bit>
#include <string>

#include "base/bytes.h"
#include "base/error.h"

namespace zipwright::codec {

constexpr size_t kLzmaPropertiesSize = 5;

// The preset of `level`, with no more dictionary than `size` bytes can use.
inline lzma_options_lzma lzmaSettings(int level, uint64_t size) {
  lzma_options_lzma settings{};
  lzma_lzma_preset(&settings, level);
  // Some readers take only powers of two.
  settings.dict_size = std::bit_ceil(
      static_cast<uint32_t>(std::clamp<uint64_t>(size, LZMA_DICT_SIZE_MIN, settings.dict_size)));
  return settings;
}

[[noreturn]] inline void failLzma(const char* format, std::string_view code, const char* fault) {
  fail(code, std::string("the ") + format + " data " + fault);
}

inline void checkLzma(const char* format, lzma_ret status) {
  if (status == LZMA_OK || status == LZMA_STREAM_END || status == LZMA_BUF_ERROR) return;
  if (status == LZMA_MEM_ERROR) throw std::bad_alloc();
  if (status == LZMA_OPTIONS_ERROR)
    failLzma(format, code::kUnsupported, "uses a filter or an option that is not supported");
  failLzma(format, code::kCorrupt, "is damaged");
}

// The settings that the first byte of LZMA's properties gives: how many bits of context to use.
inline lzma_options_lzma lzmaSettingsOf(uint8_t contextBits) {
  if (contextBits >= 9 * 5 * 5) failLzma("LZMA", code::kNotAnArchive, "does not begin with a valid header");
  lzma_options_lzma settings{};
  settings.lc = contextBits % 9;
  settings.lp = contextBits / 9 % 5;
  settings.pb = contextBits / (9 * 5);
  if (settings.lc + settings.lp > LZMA_LCLP_MAX)
    failLzma("LZMA", code::kUnsupported, "uses more than 4 literal context and position bits (lc + lp)");
  return settings;
}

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

  void check(lzma_ret status) const { checkLzma(format_, status); }

  [[noreturn]] void failWith(std::string_view code, const char* fault) const {
    failLzma(format_, code, fault);
  }

 private:
  lzma_stream stream_{};
  const char* format_;
};

}  // namespace zipwright::codec

#endif
