#include "codec/gzip/framing.h"

#include "codec/deflate/deflate.h"
#include "codec/deflate/deflate_encoder.h"

namespace zipwright::codec {
namespace {

class FramedEncoder final : public Encoder {
 public:
  FramedEncoder(Frame frame, const EncoderOptions& options)
      : frame_(std::move(frame)), deflate_(makeDeflateEncoder(options)) {}

  void write(ByteView input, Sink& out) override {
    writeHeaderOnce(out);
    // A piece at a time, so that the pool has work while a long input is summed.
    while (!input.empty()) {
      const ByteView piece = input.first(std::min(input.size(), kDeflatePieceSize));
      frame_.tally.add(piece);
      deflate_->write(piece, out);
      input = input.subspan(piece.size());
    }
  }

  void flush(Sink& out) override {
    writeHeaderOnce(out);
    deflate_->flush(out);
  }

  void forgetHistory() override { deflate_->forgetHistory(); }

  void finish(Sink& out) override {
    writeHeaderOnce(out);
    deflate_->finish(out);
    Buffer trailer;
    frame_.appendTrailer(frame_.tally, trailer);
    out.write(trailer.view());
  }

 private:
  void writeHeaderOnce(Sink& out) {
    if (!frame_.header.empty()) out.write(std::exchange(frame_.header, {}).view());
  }

  Frame frame_;
  std::unique_ptr<Encoder> deflate_;
};

}  // namespace

std::unique_ptr<Encoder> makeFramedEncoder(Frame frame, const EncoderOptions& options) {
  return std::make_unique<FramedEncoder>(std::move(frame), options);
}

Buffer encodeFramedPiece(Frame frame, ByteView input, int level) {
  Buffer out = std::move(frame.header);
  deflateWhole(input, level, out);
  frame.tally.add(input);
  frame.appendTrailer(frame.tally, out);
  return out;
}

bool inflateTallied(Inflater& inflater, Tally& tally, ByteView& input, MutableBytes& output,
                    bool inputEnded) {
  const ByteView room = output;
  const bool complete = inflater.decode(input, output, inputEnded);
  tally.add(room.first(room.size() - output.size()));
  return complete;
}

}  // namespace zipwright::codec
