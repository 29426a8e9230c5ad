#pragma once

// A quicker way through a long zstd frame, for a caller that has a Source and a Sink.
//
// One frame cannot be decoded on several threads, so the gain is in leaving the decoding thread nothing else
// to do. A Decoder copies each block out of its history and sums it. Here a second thread sums the blocks and
// writes them from where they lie.

#include "codec/codec.h"
#include "os/control.h"

namespace zipwright::codec {

class ZstdPump final : public Source {
 public:
  explicit ZstdPump(Source& input) : input_(input) {}

  // Decodes the first frame into `out`. It does nothing if the input begins with anything but a frame that
  // needs no dictionary and is within the limit.
  void pumpFirstFrame(Sink& out, uint64_t maxDictionarySize, const os::Control& control);

  // What is left for a Decoder, with an empty frame in the place of one that was pumped.
  size_t read(MutableBytes out) override;

 private:
  // At least `count` bytes, unless the input ends first.
  ByteView peek(size_t count);
  ByteView take(size_t count);

  Source& input_;
  Buffer chunk_;
  ByteView unread_;  // the end of `chunk_`
  ByteView standIn_;
  bool inputEnded_ = false;
};

}  // namespace zipwright::codec
