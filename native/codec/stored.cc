#include "codec/stored.h"

namespace zipwright::codec {
namespace {

class StoredEncoder final : public Encoder {
 public:
  void write(ByteView input, Sink& out) override { out.write(input); }
  void finish(Sink& /*out*/) override {}
};

class StoredDecoder final : public Decoder {
 public:
  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) override {
    transfer(input, output);
    return inputEnded && input.empty();
  }
};

}  // namespace

std::unique_ptr<Encoder> makeStoredEncoder(const EncoderOptions& /*options*/) {
  return std::make_unique<StoredEncoder>();
}

std::unique_ptr<Decoder> makeStoredDecoder(const DecoderOptions& /*options*/) {
  return std::make_unique<StoredDecoder>();
}

}  // namespace zipwright::codec
