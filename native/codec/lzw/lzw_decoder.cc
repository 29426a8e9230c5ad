#include <vector>

#include "base/error.h"
#include "codec/bit_io.h"
#include "codec/field_gatherer.h"
#include "codec/lzw/lzw.h"
#include "codec/lzw/lzw_format.h"

namespace zipwright::codec {
namespace {

using namespace lzw;

class LzwDecoder final : public Decoder {
 public:
  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) override {
    if (entries_.empty()) {
      if (!header_.fill(input, kHeaderSize) && !inputEnded) return false;
      start(header_.take());
    }
    reader_.attach(input);
    transfer(unwritten_, output);
    while (unwritten_.empty() && skipPadding() && reader_.has(width_.bits())) readCode(output);
    input = reader_.detach();
    if (!unwritten_.empty() || !inputEnded) return false;
    checkEnd();
    return true;
  }

 private:
  static constexpr size_t kHeaderSize = kMagic.size() + 1;
  static constexpr unsigned kNoCode = 1U << kMaxBits;

  // A string: that of `prefix`, and one more byte.
  struct Entry {
    uint16_t prefix;
    uint16_t length;
    uint8_t first;
    uint8_t last;
  };

  // `header` is short when the input ended inside it.
  void start(ByteView header) {
    const ByteView magic = header.first(std::min(header.size(), kMagic.size()));
    if (magic.empty() || !std::equal(magic.begin(), magic.end(), kMagic.begin())) {
      fail(code::kNotAnArchive, "not LZW data: expected the magic number 1F 9D, found " + hexBytes(magic));
    }
    if (header.size() < kHeaderSize) fail(code::kCorrupt, "the LZW data is truncated in its header");
    const unsigned maxBits = header.back() & ~kBlockMode;
    if (maxBits < kMinBits || maxBits > kMaxBits) {
      fail(code::kCorrupt,
           "the LZW header is damaged: expected codes of 9 to 16 bits, found " + std::to_string(maxBits));
    }
    blockMode_ = (header.back() & kBlockMode) != 0;
    codeLimit_ = 1U << maxBits;
    // With a limit of 9, compress still widens its codes once the dictionary is full.
    widest_ = std::max(maxBits, kMinBits + 1);
    entries_.reserve(codeLimit_);
    for (unsigned code = 0; code < kByteCodes; ++code) {
      entries_.push_back({0, 1, static_cast<uint8_t>(code), static_cast<uint8_t>(code)});
    }
    if (blockMode_) entries_.emplace_back();
  }

  bool skipPadding() {
    for (; paddingLeft_ > 0; --paddingLeft_) {
      if (!reader_.has(1)) return false;
      reader_.drop(1);
      ++paddingSkipped_;
    }
    paddingSkipped_ = 0;
    return true;
  }

  void readCode(MutableBytes& output) {
    const unsigned code = reader_.take(width_.bits());
    width_.countCode();
    justCleared_ = blockMode_ && code == kClear;
    if (justCleared_) {
      entries_.resize(kClear + 1);
      previous_ = kNoCode;
      paddingLeft_ = width_.change(kMinBits);
      return;
    }
    if (previous_ != kNoCode && entries_.size() < codeLimit_) addEntry(code);
    if (code >= entries_.size()) {
      fail(code::kCorrupt, "the LZW data is damaged: expected a code below " +
                               std::to_string(entries_.size()) + ", found " + std::to_string(code));
    }
    previous_ = code;
    writeString(code, output);
    if (entries_.size() == size_t{1} << width_.bits() && width_.bits() < widest_) {
      paddingLeft_ = width_.change(width_.bits() + 1);
    }
  }

  // The previous string and the first byte of that of `code`, which may be this very entry.
  void addEntry(unsigned code) {
    const Entry previous = entries_[previous_];
    const uint8_t last = code < entries_.size() ? entries_[code].first : previous.first;
    entries_.push_back(
        {static_cast<uint16_t>(previous_), static_cast<uint16_t>(previous.length + 1), previous.first, last});
  }

  void writeString(unsigned code, MutableBytes& output) {
    const size_t length = entries_[code].length;
    if (length <= output.size()) {
      spell(code, output.first(length));
      output = output.subspan(length);
      return;
    }
    overflow_.resize(length);
    spell(code, overflow_.span());
    unwritten_ = overflow_.view();
    transfer(unwritten_, output);
  }

  void spell(unsigned code, MutableBytes to) const {
    const Entry* entries = entries_.data();
    for (size_t at = to.size(); at-- > 0; code = entries[code].prefix) to[at] = entries[code].last;
  }

  // A whole file ends with a code and the zeros that fill its last byte. More zeros after a code of zero
  // are the padding of a tape block. Any cut that leaves no more than this cannot be detected.
  void checkEnd() const {
    const unsigned spareBits = reader_.count() + paddingSkipped_;
    if (justCleared_ || reader_.peek() != 0 || (spareBits >= 8 && previous_ != 0)) {
      fail(code::kCorrupt, "the LZW data is truncated: it stops inside a code");
    }
  }

  FieldGatherer header_;
  bool blockMode_ = false;
  unsigned codeLimit_ = 0;
  unsigned widest_ = 0;
  std::vector<Entry> entries_;
  BitReader reader_;
  CodeWidth width_;
  unsigned paddingLeft_ = 0;
  unsigned paddingSkipped_ = 0;
  unsigned previous_ = kNoCode;
  bool justCleared_ = false;
  Buffer overflow_;  // a string that did not fit the output
  ByteView unwritten_;
};

}  // namespace

std::unique_ptr<Decoder> makeLzwDecoder(const DecoderOptions& /*options*/) {
  return std::make_unique<LzwDecoder>();
}

}  // namespace zipwright::codec
