// Imploding, from APPNOTE 5.3: literals and matches in a sliding window, under Shannon-Fano codes.

#include <array>
#include <vector>

#include "codec/legacy/legacy.h"
#include "codec/legacy/sized_decoder.h"

namespace zipwright::codec {
namespace {

// 5.3.2 and 5.3.3
constexpr uint16_t kLargeWindowFlag = 1U << 1;
constexpr uint16_t kLiteralTreeFlag = 1U << 2;

constexpr unsigned kLongestCode = 16;
constexpr size_t kWindowSize = 8 * kKiB;
constexpr unsigned kLastLength = 63;
constexpr size_t kLongestMatch = 3 + kLastLength + 255;

// Reads a token from bits that may run out, which is checked afterwards. No token is longer than 48 bits.
struct Lookahead {
  unsigned take(unsigned count) {
    const auto value = static_cast<unsigned>(lowBits(bits >> used, count));
    used += count;
    return value;
  }

  uint64_t bits;
  unsigned used = 0;
};

// With their bits inverted, the codes of 5.3.8 count upwards by length and then by value.
class ShannonFanoTree {
 public:
  // False unless the lengths use up every sequence of bits exactly.
  bool build(ByteView lengths) {
    uint32_t space = 0;
    for (unsigned length = 1; length <= kLongestCode; ++length) {
      for (size_t value = 0; value < lengths.size(); ++value) {
        if (lengths[value] != length) continue;
        values_.push_back(static_cast<uint8_t>(value));
        ++counts_[length];
        space += uint32_t{1} << (kLongestCode - length);
      }
    }
    return space == uint32_t{1} << kLongestCode;
  }

  uint8_t read(Lookahead& bits) const {
    unsigned shorter = 0;  // how many values have a shorter code
    unsigned rank = 0;     // among the codes of this length
    for (unsigned length = 1;; ++length) {
      rank = 2 * rank + (bits.take(1) ^ 1);
      if (rank < counts_[length]) return values_[shorter + rank];
      rank -= counts_[length];
      shorter += counts_[length];
    }
  }

 private:
  std::array<unsigned, kLongestCode + 1> counts_{};
  std::vector<uint8_t> values_;
};

class ImplodeDecoder final : public SizedDecoder {
 public:
  explicit ImplodeDecoder(const DecoderOptions& options)
      : SizedDecoder(Format::Implode, options),
        hasLiteralTree_((options.zipFlags & kLiteralTreeFlag) != 0),
        lowDistanceBits_((options.zipFlags & kLargeWindowFlag) != 0 ? 7 : 6),
        nextTree_(hasLiteralTree_ ? kLiterals : kLengths) {}

 private:
  // In the order in which they are stored.
  static constexpr size_t kLiterals = 0;
  static constexpr size_t kLengths = 1;
  static constexpr size_t kDistances = 2;

  std::optional<ByteView> next(BitReader& bits) override {
    if (nextTree_ == trees_.size()) return readToken(bits);
    if (!bits.has(8)) return std::nullopt;
    addToTree(bits.take(8));
    return ByteView();
  }

  // 5.3.7: a count of bytes, and then a run of equal code lengths in each.
  void addToTree(unsigned byte) {
    if (runsLeft_ == 0) {
      runsLeft_ = byte + 1;
      return;
    }
    codeLengths_.insert(codeLengths_.end(), (byte >> 4) + 1, static_cast<uint8_t>((byte & 15) + 1));
    if (--runsLeft_ > 0) return;
    if (codeLengths_.size() != (nextTree_ == kLiterals ? 256 : 64) ||
        !trees_[nextTree_].build(codeLengths_)) {
      failData("is damaged: it has an invalid tree");
    }
    codeLengths_.clear();
    ++nextTree_;
  }

  // 5.3.9
  std::optional<ByteView> readToken(BitReader& bits) {
    bits.refill();
    Lookahead ahead{bits.peek()};
    size_t length = 1;
    size_t distance = 0;
    if (ahead.take(1) == 1) {
      string_[0] = hasLiteralTree_ ? trees_[kLiterals].read(ahead) : static_cast<uint8_t>(ahead.take(8));
    } else {
      distance = ahead.take(lowDistanceBits_) + 1;
      distance += size_t{trees_[kDistances].read(ahead)} << lowDistanceBits_;
      length = trees_[kLengths].read(ahead);
      if (length == kLastLength) length += ahead.take(8);
      length += hasLiteralTree_ ? 3 : 2;
    }
    if (ahead.used > bits.count()) return std::nullopt;
    bits.drop(ahead.used);
    for (size_t i = 0; i < length; ++i, ++position_) {
      if (distance > 0) string_[i] = window_[(position_ - distance) % kWindowSize];
      window_[position_ % kWindowSize] = string_[i];
    }
    return ByteView(string_).first(length);
  }

  bool hasLiteralTree_;
  unsigned lowDistanceBits_;
  std::array<ShannonFanoTree, 3> trees_;
  size_t nextTree_;
  unsigned runsLeft_ = 0;
  std::vector<uint8_t> codeLengths_;
  std::array<uint8_t, kWindowSize> window_{};  // a match may reach into the zeros before the start
  size_t position_ = 0;
  std::array<uint8_t, kLongestMatch> string_{};
};

}  // namespace

std::unique_ptr<Decoder> makeImplodeDecoder(const DecoderOptions& options) {
  return std::make_unique<ImplodeDecoder>(options);
}

}  // namespace zipwright::codec
