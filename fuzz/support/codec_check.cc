#include "codec_check.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <random>

#include "base/error.h"

namespace zipwright::fuzz {
namespace {

using End = Outcome::End;

void expect(bool condition, const char* promise) {
  if (condition) return;
  std::fprintf(stderr, "Broken promise: %s\n", promise);
  std::abort();
}

// The sizes of successive cuts. Seed 0 never cuts.
class Cuts {
 public:
  explicit Cuts(uint8_t seed) : random_(seed), longest_(seed == 0 ? 0 : size_t{1} << (seed % 13)) {}

  size_t next(size_t available) {
    if (longest_ == 0) return available;
    // Cuts lengthen as they go, or a long output would take most of the fuzzer's time.
    return std::min(available, 1 + random_() % (longest_ + count_++ / 256));
  }

 private:
  std::minstd_rand random_;
  size_t longest_;
  size_t count_ = 0;
};

Outcome decode(codec::Format format, const codec::DecoderOptions& options, ByteView encoded, Cuts cuts) {
  Outcome outcome;
  try {
    const auto decoder = codec::makeDecoder(format, options);
    for (bool complete = false; !complete;) {
      if (outcome.output.size() > kOutputLimit) return {End::TooLong};
      // Each cut has an allocation of its own, so that ASan sees any step outside it.
      const Buffer inputCut(encoded.first(cuts.next(encoded.size())));
      Buffer outputCut(cuts.next(kOutputLimit + 1 - outcome.output.size()));
      ByteView input = inputCut.view();
      MutableBytes output = outputCut.span();
      const bool inputEnded = input.size() == encoded.size();
      complete = decoder->decode(input, output, inputEnded);
      expect(complete || output.empty() || (input.empty() && !inputEnded), "a decoder goes as far as it can");
      encoded = encoded.subspan(inputCut.size() - input.size());
      outcome.output.append(outputCut.view().first(outputCut.size() - output.size()));
    }
  } catch (const Error&) {
    return {End::Refused};
  }
  outcome.end = End::Complete;
  outcome.unusedInput = encoded.size();
  return outcome;
}

Buffer encode(codec::Format format, const codec::EncoderOptions& options, ByteView plain, Cuts cuts) {
  MemorySink sink;
  const auto encoder = codec::makeEncoder(format, options);
  while (!plain.empty()) {
    const size_t count = cuts.next(plain.size());
    encoder->write(plain.first(count), sink);
    plain = plain.subspan(count);
  }
  encoder->finish(sink);
  return sink.take();
}

bool same(ByteView a, ByteView b) { return asText(a) == asText(b); }

void expectAgreement(const Outcome& a, const Outcome& b, const char* promise) {
  if (a.end == End::TooLong || b.end == End::TooLong || (a.end == End::Refused && b.mayBeRefused)) return;
  expect(a.end == b.end, promise);
  expect(a.end == End::Refused || same(a.output.view(), b.output.view()), promise);
}

Outcome checkDecoding(codec::Format format, const codec::DecoderOptions& options, ByteView encoded,
                      uint8_t seed, Oracle oracle) {
  Outcome whole = decode(format, options, encoded, Cuts(0));
  const Outcome cut = decode(format, options, encoded, Cuts(seed));
  expectAgreement(whole, cut, "cuts do not change what is decoded");
  if (oracle == nullptr) return whole;
  const Outcome expected = oracle(encoded);
  expectAgreement(whole, expected, "the other implementation agrees");
  if (whole.end == End::Complete && cut.end == End::Complete && expected.unusedInput) {
    expect(whole.unusedInput == expected.unusedInput && cut.unusedInput == expected.unusedInput,
           "the input is left just after the stream");
  }
  return whole;
}

}  // namespace

void checkCodec(codec::Format format, ByteView data, const codec::DecoderOptions& options, Oracle oracle) {
  if (data.size() < 2) return;
  const uint8_t seed = data[0];
  const uint8_t mode = data[1];
  const ByteView payload = data.subspan(2);
  constexpr uint8_t kFirstRoundTripMode = 0xF0;
  if (mode < kFirstRoundTripMode || payload.size() > kOutputLimit) {
    checkDecoding(format, options, payload, seed, oracle);
    return;
  }
  const codec::EncoderOptions encoding{.level = mode % (codec::kMaxLevel + 1),
                                       .sizeHint = payload.size(),
                                       .tuning = {.dictionary = options.dictionary.value_or(SharedBytes())}};
  const Buffer encoded = encode(format, encoding, payload, Cuts(0));
  expect(same(encoded.view(), encode(format, encoding, payload, Cuts(seed)).view()),
         "cuts do not change what is encoded");
  const Outcome back = checkDecoding(format, {.size = payload.size(), .dictionary = options.dictionary},
                                     encoded.view(), seed, oracle);
  expect(back.end == End::Complete && same(back.output.view(), payload), "what is encoded comes back");
}

void checkDecoder(codec::Format format, ByteView data, const codec::DecoderOptions& options, Oracle oracle) {
  if (!data.empty()) checkDecoding(format, options, data.subspan(1), data[0], oracle);
}

}  // namespace zipwright::fuzz
