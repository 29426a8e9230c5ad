#include <algorithm>

#include "sevenzip/decoders.h"

namespace zipwright::sevenzip {
namespace {

class DecodedStream final : public Stream {
 public:
  DecodedStream(std::unique_ptr<Stream> input, std::unique_ptr<codec::Decoder> decoder, uint64_t size)
      : input_(std::move(input)), decoder_(std::move(decoder)), remaining_(size) {}

  size_t readSome(MutableBytes out) override {
    const auto wanted = static_cast<size_t>(std::min<uint64_t>(out.size(), remaining_));
    MutableBytes room = out.first(wanted);
    while (wanted > 0 && !isComplete_) {
      isComplete_ = decoder_->decode(input_.unused, room, inputEnded_);
      if (room.size() < wanted || inputEnded_) break;
      inputEnded_ = !input_.refill();
    }
    remaining_ -= wanted - room.size();
    return wanted - room.size();
  }

 private:
  BufferedInput input_;
  std::unique_ptr<codec::Decoder> decoder_;
  uint64_t remaining_;
  bool inputEnded_ = false;
  bool isComplete_ = false;
};

}  // namespace

std::unique_ptr<Stream> decodedStream(std::unique_ptr<Stream> input, std::unique_ptr<codec::Decoder> decoder,
                                      uint64_t size) {
  return std::make_unique<DecodedStream>(std::move(input), std::move(decoder), size);
}

}  // namespace zipwright::sevenzip
