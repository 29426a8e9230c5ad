#pragma once

#include "codec/codec.h"

namespace zipwright::codec {

// The decoded bytes of another source.
class DecodingSource final : public Source {
 public:
  static constexpr size_t kReadSize = 256 * kKiB;

  DecodingSource(Source& encoded, std::unique_ptr<Decoder> decoder, size_t readSize = kReadSize)
      : encoded_(encoded), decoder_(std::move(decoder)), chunk_(readSize) {}

  size_t read(MutableBytes out) override;
  const Decoder& decoder() const { return *decoder_; }

 private:
  Source& encoded_;
  std::unique_ptr<Decoder> decoder_;
  Buffer chunk_;
  ByteView unread_;
  bool inputEnded_ = false;
  bool complete_ = false;
};

}  // namespace zipwright::codec
