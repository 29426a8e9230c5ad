#include "sevenzip/block_encoder.h"

#include "sevenzip/methods.h"

namespace zipwright::sevenzip {
namespace {

// Reading one entry decodes its block from the start.
constexpr uint64_t kSolidSize = 16 * kMiB;

// For the methods whose encoders use all cores by themselves.
class CodecBlockEncoder final : public BlockEncoder {
 public:
  CodecBlockEncoder(const Compression& compression, BlockSink& out, PieceQueue& queue)
      : compression_(compression), method_(methodIdOf(compression.format)), out_(out), queue_(queue) {}

  void write(ByteView bytes) override {
    if (bytes.empty()) return;
    if (!encoder_) encoder_ = codec::makeEncoder(compression_.format, {compression_.level, queue_.threads()});
    encoder_->write(bytes, out_);
    size_ += bytes.size();
    queue_.progress().add(bytes.size());
  }

  void endEntry() override {
    if (size_ >= kSolidSize || compression_.format == codec::Format::Stored) finish();
  }

  void finish() override {
    if (!encoder_) return;
    std::exchange(encoder_, nullptr)->finish(out_);
    out_.endBlock({{method_, {}, std::exchange(size_, 0)}});
  }

 private:
  Compression compression_;
  uint64_t method_;
  BlockSink& out_;
  PieceQueue& queue_;
  std::unique_ptr<codec::Encoder> encoder_;
  uint64_t size_ = 0;
};

}  // namespace

std::unique_ptr<BlockEncoder> makeBlockEncoder(const Compression& compression, BlockSink& out,
                                               PieceQueue& queue) {
  codec::checkLevel(compression.level);
#if ZIPWRIGHT_WITH_LZMA
  if (compression.format == codec::Format::Lzma) return makeLzma2BlockEncoder(compression, out, queue);
#endif
  return std::make_unique<CodecBlockEncoder>(compression, out, queue);
}

}  // namespace zipwright::sevenzip
