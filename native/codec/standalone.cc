#include "codec/standalone.h"

#include "base/error.h"
#include "codec/codec_table.h"
#include "codec/field_gatherer.h"
#include "codec/signature.h"
#include "codec/tail.h"

namespace zipwright::codec {
namespace {

std::optional<Format> formatOfHeader(ByteView start) {
  if (beginsLikeZlib(start)) return Format::Zlib;
  return beginsLikeLzmaFile(start) ? Format::LzmaFile : formatOfSignature(start);
}

// Deflate and zlib, whose own decoders stop at the end of the stream.
class SingleStreamDecoder final : public Decoder {
 public:
  SingleStreamDecoder(Format format, const DecoderOptions& options)
      : format_(format), stream_(makeDecoder(format, options)), tail_(format, options.padding) {}

  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) override {
    streamEnded_ = streamEnded_ || decodeStream(input, output, inputEnded);
    if (streamEnded_) tail_.take(input);
    return streamEnded_ && inputEnded;
  }

  std::string warning() const override { return tail_.warning(); }

 private:
  bool decodeStream(ByteView& input, MutableBytes& output, bool inputEnded) {
    ByteView seen = input;
    start_.fill(seen, kLongestSignature);
    try {
      return stream_->decode(input, output, inputEnded);
    } catch (Error& error) {
      // Many programs, and HTTP, say "deflate" for zlib.
      const std::optional<Format> likely = formatOfHeader(start_.held());
      if (format_ == Format::Deflate && likely) {
        error.message += "; it looks like " + std::string(nameOf(*likely)) + " data, not bare deflate";
      }
      throw;
    }
  }

  Format format_;
  std::unique_ptr<Decoder> stream_;
  FieldGatherer start_;
  bool streamEnded_ = false;
  Tail tail_;
};

class DetectingDecoder final : public Decoder {
 public:
  explicit DetectingDecoder(DecoderOptions options) : options_(std::move(options)) {}

  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) override {
    if (!detected_) {
      // A short message that was flushed must not have to wait for as many bytes as .lzma takes to tell.
      const bool isTold = start_.fill(input, kLongestSignature) && formatOfHeader(start_.held());
      if (!isTold && !start_.fill(input, kLzmaFileProbeSize) && !inputEnded) return false;
      unread_ = start_.held();
      detected_ = makeStandaloneDecoder(detectFormat(unread_), options_);
    }
    if (!unread_.empty()) detected_->decode(unread_, output, false);
    if (!unread_.empty()) return false;
    if (inputIsLast_) detected_->expectNoMoreInput();
    return detected_->decode(input, output, inputEnded);
  }

  void expectNoMoreInput() override { inputIsLast_ = true; }
  const GzipHeader* gzipHeader() const override { return detected_ ? detected_->gzipHeader() : nullptr; }
  std::string warning() const override { return detected_ ? detected_->warning() : std::string(); }

 private:
  DecoderOptions options_;
  FieldGatherer start_;
  ByteView unread_;
  bool inputIsLast_ = false;
  std::unique_ptr<Decoder> detected_;
};

}  // namespace

Format detectFormat(ByteView start) {
  if (start.empty()) fail(code::kNotAnArchive, "the input is empty");
  if (const std::optional<Format> format = formatOfHeader(start)) return *format;
  if (const std::optional<Format> format = formatOfCutSignature(start)) return *format;
  std::string names;
  for (const Codec& codec : everyCodec()) {
    if (!codec.signature.empty()) names.append(codec.name).append(", ");
  }
  fail(code::kNotAnArchive,
       "the input is not " + names + "lzma or zlib; for bare deflate, give format: 'deflate'");
}

std::unique_ptr<Decoder> makeStandaloneDecoder(std::optional<Format> format, const DecoderOptions& options) {
  if (!format) return std::make_unique<DetectingDecoder>(options);
  if (format != Format::Deflate && format != Format::Zlib) return makeDecoder(*format, options);
  return std::make_unique<SingleStreamDecoder>(*format, options);
}

}  // namespace zipwright::codec
