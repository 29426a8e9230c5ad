#include <vector>

#include "codec/bit_io.h"
#include "codec/lzw/lzw.h"
#include "codec/lzw/lzw_format.h"

namespace zipwright::codec {
namespace {

using namespace lzw;

class LzwEncoder final : public Encoder {
 public:
  explicit LzwEncoder(unsigned maxBits)
      : maxBits_(maxBits), keys_(size_t{2} << maxBits), codes_(keys_.size()) {
    writer_.putBytes(kMagic);
    writer_.put(kBlockMode | maxBits, 8);
  }

  void write(ByteView input, Sink& out) override {
    while (!input.empty()) {
      const ByteView part = input.first(std::min(input.size(), kWriteSize));
      for (const uint8_t byte : part) add(byte);
      input = input.subspan(part.size());
      if (pending_.size() >= kWriteSize) writePending(out);
    }
  }

  void finish(Sink& out) override {
    if (bytesIn_ > 0) putCode(prefix_);
    writer_.alignToByte();
    writePending(out);
  }

 private:
  static constexpr size_t kWriteSize = 64 * kKiB;
  static constexpr uint64_t kRatioInterval = 10000;

  void add(uint8_t byte) {
    if (bytesIn_++ == 0) {
      prefix_ = byte;
      return;
    }
    const uint32_t key = (prefix_ << 8 | byte) + 1;
    size_t slot = key * 0x9E3779B1U >> (31 - maxBits_);
    while (keys_[slot] != key && keys_[slot] != 0) slot = (slot + 1) & (keys_.size() - 1);
    if (keys_[slot] == key) {
      prefix_ = codes_[slot];
      return;
    }
    putCode(prefix_);
    prefix_ = byte;
    if (nextCode_ < 1U << maxBits_) {
      if (nextCode_ == 1U << width_.bits()) changeWidth(width_.bits() + 1);
      keys_[slot] = key;
      codes_[slot] = static_cast<uint16_t>(nextCode_++);
    } else if (bytesIn_ >= nextRatioCheck_) {
      clearIfStale();
    }
  }

  // A full dictionary is kept for as long as the ratio holds up.
  void clearIfStale() {
    nextRatioCheck_ = bytesIn_ + kRatioInterval;
    const uint64_t ratio = bytesIn_ * 256 / (bitsOut_ / 8);
    if (ratio >= std::exchange(lastRatio_, ratio)) return;
    putCode(kClear);
    changeWidth(kMinBits);
    std::fill(keys_.begin(), keys_.end(), 0);
    nextCode_ = kClear + 1;
    lastRatio_ = 0;
  }

  void putCode(unsigned code) {
    writer_.put(code, width_.bits());
    bitsOut_ += width_.bits();
    width_.countCode();
  }

  void changeWidth(unsigned bits) {
    for (unsigned padding = width_.change(bits); padding > 0; --padding) writer_.put(0, 1);
  }

  void writePending(Sink& out) {
    out.write(pending_.view());
    pending_.clear();
  }

  unsigned maxBits_;
  // A hash table, never more than half full, from a code and the byte after it to the code for both.
  std::vector<uint32_t> keys_;
  std::vector<uint16_t> codes_;
  unsigned nextCode_ = kClear + 1;
  uint32_t prefix_ = 0;
  CodeWidth width_;
  uint64_t bytesIn_ = 0;
  uint64_t bitsOut_ = 0;
  uint64_t nextRatioCheck_ = 0;
  uint64_t lastRatio_ = 0;
  Buffer pending_;
  BitWriter writer_{pending_};
};

}  // namespace

// Levels 0 to 6 allow codes of 10 to 16 bits. Programs disagree about what a limit of 9 means.
std::unique_ptr<Encoder> makeLzwEncoder(const EncoderOptions& options) {
  return std::make_unique<LzwEncoder>(std::min(kMinBits + 1 + options.level, kMaxBits));
}

}  // namespace zipwright::codec
