// BCJ2 is a filter for x86 code. Its encoder takes the 32-bit distance out of a call or a jump, makes it an
// absolute address, and stores that big-endian in a stream for calls or one for jumps. After every byte that
// could be such an instruction, one bit from LZMA's range coder says whether this was done.

#include <algorithm>

#include "base/little_endian.h"
#include "sevenzip/decoders.h"

namespace zipwright::sevenzip {
namespace {

constexpr uint8_t kCallOpcode = 0xE8;
constexpr uint8_t kJumpOpcode = 0xE9;

// The conditional jumps are 0F 80 to 0F 8F.
bool endsBranchOpcode(uint8_t previous, uint8_t byte) {
  return byte == kCallOpcode || byte == kJumpOpcode || (previous == 0x0F && (byte & 0xF0) == 0x80);
}

uint8_t takeByte(BufferedInput& input) {
  if (!input.refill()) fail(code::kCorrupt, "the BCJ2 data is truncated");
  const uint8_t byte = input.unused[0];
  input.unused = input.unused.subspan(1);
  return byte;
}

// The range decoder of the LZMA specification. A read that throws leaves it able to go on.
class RangeDecoder {
 public:
  static constexpr unsigned kScaleBits = 11;
  static constexpr uint16_t kEvenOdds = 1U << (kScaleBits - 1);

  explicit RangeDecoder(std::unique_ptr<Stream> input) : input_(std::move(input)) {}

  // Whether the next bit needs no read.
  bool isReady() const { return input_.unused.size() > startBytes_; }

  bool decodeBit(uint16_t& oddsOfZero) {
    constexpr unsigned kAdaptationShift = 5;
    for (; startBytes_ > 0; --startBytes_) code_ = code_ << 8 | takeByte(input_);
    if (range_ < 1U << 24) {
      code_ = code_ << 8 | takeByte(input_);
      range_ <<= 8;
    }
    const uint32_t bound = (range_ >> kScaleBits) * oddsOfZero;
    const bool bit = code_ >= bound;
    code_ -= bit ? bound : 0;
    range_ = bit ? range_ - bound : bound;
    const unsigned odds = oddsOfZero;
    oddsOfZero = static_cast<uint16_t>(bit ? odds - (odds >> kAdaptationShift)
                                           : odds + (((1U << kScaleBits) - odds) >> kAdaptationShift));
    return bit;
  }

 private:
  BufferedInput input_;
  size_t startBytes_ = 5;
  uint32_t range_ = UINT32_MAX;
  uint32_t code_ = 0;
};

class Bcj2Stream final : public Stream {
 public:
  Bcj2Stream(std::array<std::unique_ptr<Stream>, 4> inputs, uint64_t size)
      : main_(std::move(inputs[0])),
        calls_(std::move(inputs[1])),
        jumps_(std::move(inputs[2])),
        bits_(std::move(inputs[3])),
        size_(size) {
    odds_.fill(RangeDecoder::kEvenOdds);
  }

  size_t readSome(MutableBytes out) override {
    const auto wanted = static_cast<size_t>(std::min<uint64_t>(out.size(), size_ - position_));
    MutableBytes room = out.first(wanted);
    while (!room.empty() && (room.size() == wanted || !needsInput())) step(room);
    return wanted - room.size();
  }

 private:
  enum class Next : uint8_t { Code, Bit, Address, Distance };

  BufferedInput& addresses() { return previous_ == kCallOpcode ? calls_ : jumps_; }

  bool needsInput() {
    if (next_ == Next::Code) return main_.unused.empty();
    if (next_ == Next::Bit) return !bits_.isReady();
    return next_ == Next::Address && addresses().unused.empty();
  }

  void step(MutableBytes& room) {
    switch (next_) {
      case Next::Code:
        return copyCode(room);
      case Next::Bit:
        next_ = bits_.decodeBit(odds_[context_]) ? Next::Address : Next::Code;
        return;
      case Next::Address:
        return takeAddressByte();
      case Next::Distance:
        position_ += transfer(unwritten_, room);
        if (unwritten_.empty()) next_ = Next::Code;
        return;
    }
  }

  // Up to and including the next branch opcode.
  void copyCode(MutableBytes& room) {
    if (!main_.refill()) fail(code::kCorrupt, "the BCJ2 data is truncated");
    ByteView code = main_.unused.first(std::min(main_.unused.size(), room.size()));
    size_t last = 0;
    uint8_t before = previous_;
    while (last + 1 < code.size() && !endsBranchOpcode(before, code[last])) before = code[last++];
    previous_ = code[last];
    if (endsBranchOpcode(before, previous_)) {
      next_ = Next::Bit;
      // Calls have odds for each byte that may come before them. The two kinds of jump have one each.
      context_ = previous_ == kCallOpcode ? before : 256 + (previous_ == kJumpOpcode ? 0 : 1);
    }
    code = code.first(last + 1);
    main_.unused = main_.unused.subspan(code.size());
    position_ += transfer(code, room);
  }

  void takeAddressByte() {
    address_ = address_ << 8 | takeByte(addresses());
    if (++addressBytes_ < distance_.size()) return;
    // A distance counts from the end of its instruction.
    storeLittle(distance_.data(), static_cast<uint32_t>(address_ - (position_ + distance_.size())));
    previous_ = distance_.back();
    unwritten_ = distance_;
    addressBytes_ = 0;
    next_ = Next::Distance;
  }

  BufferedInput main_;
  BufferedInput calls_;
  BufferedInput jumps_;
  RangeDecoder bits_;
  uint64_t size_;
  uint64_t position_ = 0;
  Next next_ = Next::Code;
  uint8_t previous_ = 0;  // the last byte of the output
  std::array<uint16_t, 256 + 2> odds_{};
  size_t context_ = 0;
  uint32_t address_ = 0;
  size_t addressBytes_ = 0;
  std::array<uint8_t, 4> distance_{};
  ByteView unwritten_;
};

}  // namespace

std::unique_ptr<Stream> bcj2Stream(std::array<std::unique_ptr<Stream>, 4> inputs, uint64_t size) {
  return std::make_unique<Bcj2Stream>(std::move(inputs), size);
}

}  // namespace zipwright::sevenzip
