#pragma once

#include "base/error.h"
#include "codec/bit_io.h"
#include "codec/codec.h"

namespace zipwright::codec {

// Decodes a stream of bits, one short string at a time, until it has the declared size.
class SizedDecoder : public Decoder {
 public:
  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) final {
    bits_.attach(input);
    for (transfer(unwritten_, output); unwritten_.empty() && remaining_ > 0; transfer(unwritten_, output)) {
      const std::optional<ByteView> string = next(bits_);
      if (!string && inputEnded) failData("is truncated");
      if (!string) break;
      if (string->size() > remaining_) failData("is longer than its declared size");
      remaining_ -= string->size();
      unwritten_ = *string;
    }
    input = bits_.detach();
    return remaining_ == 0 && unwritten_.empty();
  }

 protected:
  SizedDecoder(Format format, const DecoderOptions& options)
      : format_(format), remaining_(options.size.value_or(0)) {
    if (!options.size) failData("cannot be read without its size", code::kUnsupported);
  }

  // The next string, which may be empty and stays valid until the next call. Nothing if the input is short.
  virtual std::optional<ByteView> next(BitReader& bits) = 0;

  [[noreturn]] void failData(const char* fault, std::string_view code = code::kCorrupt) const {
    fail(code, "the " + std::string(nameOf(format_)) + " data " + fault);
  }

 private:
  Format format_;
  uint64_t remaining_;
  BitReader bits_;
  ByteView unwritten_;
};

}  // namespace zipwright::codec
