#include "tar/decompressor.h"

#include "base/error.h"
#include "codec/signature.h"
#include "codec/standalone.h"
#include "os/cancel_scope.h"
#include "tar/header.h"

namespace zipwright::tar {
namespace {

class Decompressor final : public codec::Decoder {
 public:
  Decompressor(codec::Format format, const codec::DecoderOptions& options)
      : options_(options), outer_(codec::makeStandaloneDecoder(format, options)) {}

  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) override {
    if (!hasProbed_ && !probe(input, inputEnded)) return false;
    if (inner_) return decodeBoth(input, output, inputEnded);
    transfer(unread_, output);
    if (!unread_.empty()) return false;
    outerIsComplete_ = outerIsComplete_ || outer_->decode(input, output, inputEnded);
    return outerIsComplete_;
  }

  void expectNoMoreInput() override {
    inputIsLast_ = true;
    outer_->expectNoMoreInput();
  }

  uint64_t dictionarySize() const override {
    return outer_->dictionarySize() + (inner_ ? inner_->dictionarySize() : 0);
  }

  std::string warning() const override {
    return inner_ && !inner_->warning().empty() ? inner_->warning() : outer_->warning();
  }

  std::unique_ptr<Decoder> clone() const override {
    return hasProbed_ && !inner_ && unread_.empty() ? outer_->clone() : nullptr;
  }

 private:
  static constexpr size_t kBetweenSize = 256 * kKiB;

  // Grows `between_` to `size` with the outer layer's output. False when that needs more input.
  bool decodeOuter(ByteView& input, size_t size, bool inputEnded) {
    MutableBytes room = between_.extend(size - between_.size());
    outerIsComplete_ = outer_->decode(input, room, inputEnded);
    between_.resize(size - room.size());
    unread_ = between_.view();
    return outerIsComplete_ || room.empty();
  }

  bool probe(ByteView& input, bool inputEnded) {
    hasProbed_ = decodeOuter(input, kBlockSize, inputEnded);
    const codec::Format format = hasProbed_ ? compressionOf(unread_) : codec::Format::Stored;
    if (format != codec::Format::Stored) inner_ = codec::makeStandaloneDecoder(format, options_);
    return hasProbed_;
  }

  bool decodeBoth(ByteView& input, MutableBytes& output, bool inputEnded) {
    for (;;) {
      os::CancelScope::check();
      bool needsInput = false;
      if (unread_.empty() && !outerIsComplete_) {
        between_.clear();
        needsInput = !decodeOuter(input, kBetweenSize, inputEnded);
        checkSizeBetween();
      }
      if (needsInput && inputIsLast_) inner_->expectNoMoreInput();
      const size_t room = output.size();
      const bool complete = inner_->decode(unread_, output, outerIsComplete_);
      outputSize_ += room - output.size();
      if (complete || output.empty() || needsInput) return complete;
    }
  }

  // The callers' limits count only the output. Real compressed data is never much longer than that.
  void checkSizeBetween() {
    sizeBetween_ += between_.size();
    if (sizeBetween_ <= 2 * outputSize_ + options_.maxReadAhead + 16 * kMiB) return;
    fail(code::kLimitExceeded, "the archive is compressed twice, and its inner layer takes " +
                                   std::to_string(sizeBetween_) + " bytes to give " +
                                   std::to_string(outputSize_));
  }

  codec::DecoderOptions options_;
  std::unique_ptr<Decoder> outer_;
  std::unique_ptr<Decoder> inner_;
  Buffer between_;   // from the outer layer
  ByteView unread_;  // the end of `between_`
  uint64_t sizeBetween_ = 0;
  uint64_t outputSize_ = 0;
  bool hasProbed_ = false;
  bool outerIsComplete_ = false;
  bool inputIsLast_ = false;
};

}  // namespace

// A plain archive begins with a name, which may look like any magic number.
codec::Format compressionOf(ByteView start) {
  if (hasValidChecksum(start)) return codec::Format::Stored;
  if (codec::beginsLikeLzmaFile(start)) return codec::Format::LzmaFile;
  return codec::formatOfSignature(start).value_or(codec::Format::Stored);
}

std::unique_ptr<codec::Decoder> makeDecompressor(codec::Format format, const codec::DecoderOptions& options) {
  if (format == codec::Format::Stored) return codec::makeDecoder(format, options);
  return std::make_unique<Decompressor>(format, options);
}

}  // namespace zipwright::tar
