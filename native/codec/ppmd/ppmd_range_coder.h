#pragma once

// The carry-less range coder (Dmitry Subbotin, 1999) that PPMd variant I uses.
//
// A step divides the range into shares, asks `chooses` of each symbol in turn, and takes one share. The
// encoder answers from the symbol and the decoder from its input, so one model serves both.

#include <algorithm>

#include "base/bytes.h"
#include "codec/ppmd/ppmd_arena.h"

namespace zipwright::codec::ppmd {

// Stands for no byte: it escapes from every context, which marks the end of the data.
constexpr int kEndSymbol = -1;

class Interval {
 public:
  // Returns the number of shares, which is fewer than asked for in the rare case that they would not fit.
  uint32_t divide(uint32_t shares) {
    shares = std::min(shares, range_);
    if (shares == 0) failDamaged();
    range_ /= shares;
    return shares;
  }

  // Narrows to the shares from `begin` up to `end`.
  void take(uint32_t begin, uint32_t end) {
    if (begin >= end) failDamaged();
    low_ += begin * range_;
    range_ *= end - begin;
  }

 protected:
  // Whether the top byte can no longer change. A narrow range that could still carry is cut short.
  bool settleTopByte() {
    constexpr uint32_t kNarrowest = 1 << 15;
    if ((low_ ^ (low_ + range_)) >> 24 == 0) return true;
    if (range_ >= kNarrowest) return false;
    range_ = (0 - low_) % kNarrowest;
    return true;
  }

  uint8_t shiftOut() {
    const auto top = static_cast<uint8_t>(low_ >> 24);
    low_ <<= 8;
    range_ <<= 8;
    return top;
  }

  uint32_t low_ = 0;
  uint32_t range_ = 0xFFFFFFFF;
};

class RangeEncoder : public Interval {
 public:
  void aimAt(int symbol) { symbol_ = symbol; }
  bool chooses(uint8_t symbol, uint32_t /*end*/) const { return symbol == symbol_; }

  // Call after every step.
  void drain(Buffer& out) {
    while (settleTopByte()) out.extend(1)[0] = shiftOut();
  }
  void finish(Buffer& out) {
    for (uint8_t& byte : out.extend(sizeof low_)) byte = shiftOut();
  }

 private:
  int symbol_ = kEndSymbol;
};

class RangeDecoder : public Interval {
 public:
  bool chooses(uint8_t /*symbol*/, uint32_t end) const { return code_ - low_ < uint64_t{end} * range_; }

  // Call before every step. False when `input` ran out first.
  bool refill(ByteView& input) {
    for (;; --owed_) {
      if (owed_ == 0) {
        if (!settleTopByte()) break;
        shiftOut();
        owed_ = 1;
      }
      if (input.empty()) return false;
      code_ = code_ << 8 | input.front();
      input = input.subspan(1);
    }
    if (code_ - low_ >= range_) failDamaged();
    return true;
  }

  // True when the last bytes read are those that an encoder writes if it finishes here.
  bool couldEndHere() const { return code_ == low_; }

 private:
  uint32_t code_ = 0;
  unsigned owed_ = sizeof code_;
};

}  // namespace zipwright::codec::ppmd
