#pragma once

#include "codec/codec.h"
#include "codec/deflate/inflate_fast.h"
#include "codec/deflate/inflate_header.h"

namespace zipwright::codec {

// Decodes deflate or Deflate64 straight into the caller's output, any part of which it may use as
// scratch. It allocates only when a stream takes more than one call, to keep the window in between.
// At the end of the stream, `input` begins with the first byte after it.
class Inflater final : public Decoder {
 public:
  explicit Inflater(DeflateVariant variant = DeflateVariant::Deflate)
      : windowSize_(windowSizeOf(variant)), header_(variant) {}

  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) override;
  // Before the first `decode`: keeps only 2^bits bytes of history.
  void limitWindow(int bits) { windowSize_ = size_t{1} << bits; }
  // Before the first `decode`: what the stream may refer to as if it had come before.
  void setDictionary(ByteView dictionary) { remember(dictionary); }
  // Makes ready for another stream, after one that was complete.
  void restart();
  // Goes on from where `other` stands, between two of its calls.
  void continueFrom(const Inflater& other);

 private:
  friend std::unique_ptr<Decoder> makeDeflateDecoder(const DecoderOptions& options);

  // Bare deflate does not say whether it needs a dictionary, so only a match that reaches too far back shows
  // it.
  enum class Dictionary : uint8_t { NotInQuestion, NotGiven, Given };
  enum class Step : uint8_t { Header, Stored, Symbols, Distance, Copy, Done };
  enum class Stop : uint8_t { None, NeedsInput, NeedsRoom, Complete };

  Stop advance(InflateOutput& out);
  Stop readHeader();
  Stop copyStored(InflateOutput& out);
  Stop readSymbols(InflateOutput& out);
  Stop readDistance();
  Stop copyMatch(InflateOutput& out);
  Stop goTo(Step step);
  Stop endBlock();

  [[noreturn]] void failTooFarBack(size_t reach) const;
  ByteView history() const;
  void remember(ByteView written);

  size_t windowSize_;
  Dictionary dictionary_ = Dictionary::NotInQuestion;
  Step step_ = Step::Header;
  BitReader reader_;
  size_t storedLeft_ = 0;
  Match match_;
  Buffer window_;  // ends with the latest output of earlier calls
  BlockHeader header_;
};

std::unique_ptr<Decoder> makeDeflateDecoder(const DecoderOptions& options);
std::unique_ptr<Decoder> makeDeflate64Decoder(const DecoderOptions& options);

}  // namespace zipwright::codec
