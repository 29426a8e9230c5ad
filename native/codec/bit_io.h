#pragma once

// Bits packed from the least significant end of each byte, as deflate and LZW pack them.

#include <algorithm>
#include <bit>
#include <cstring>

#include "base/bytes.h"

// For the parts of a hot loop, so that they are compiled with it, for the same processor.
#ifdef _MSC_VER
#define ZIPWRIGHT_INLINE __forceinline
#else
#define ZIPWRIGHT_INLINE inline __attribute__((always_inline))
#endif

namespace zipwright::codec {

static_assert(std::endian::native == std::endian::little, "words are loaded as they lie in memory");

// Unlike loadLittle(), this is one instruction with every compiler.
template <typename Word>
Word loadWord(const uint8_t* bytes) {
  Word word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

constexpr uint64_t lowBits(uint64_t value, unsigned count) { return value & ((uint64_t{1} << count) - 1); }

// Reads ahead into a word. Above the bits it counts, the word holds either zeros or the bits that really
// come next, so loading a byte twice is harmless. Hot loops work on a copy, which stays in registers.
class BitReader {
 public:
  // Goes on in new input, after the bits that detach() kept.
  void attach(ByteView input) {
    begin_ = next_ = input.data();
    end_ = next_ + input.size();
  }

  // Returns the unread input. The bits still held are kept for the next attach().
  ByteView detach() {
    bits_ = lowBits(bits_, count_);
    return {next_, end_};
  }

  // Returns to the input the whole bytes that were read ahead from it.
  void unread() {
    const size_t bytes = std::min<size_t>(count_ / 8, next_ - begin_);
    next_ -= bytes;
    count_ -= 8 * static_cast<unsigned>(bytes);
    bits_ = lowBits(bits_, count_);
  }

  size_t bytesLeft() const { return end_ - next_; }
  size_t bitPosition() const { return 8 * static_cast<size_t>(next_ - begin_) - count_; }
  unsigned count() const { return count_; }
  uint64_t peek() const { return bits_; }

  // Needs 8 bytes of input. Afterwards at least 56 bits count, and all 64 can be peeked.
  void refillWord() {
    bits_ |= loadWord<uint64_t>(next_) << count_;
    next_ += (63 - count_) / 8;
    count_ |= 56;
  }

  // Afterwards at least 56 bits count, or the input is used up.
  void refill() {
    if (bytesLeft() >= sizeof bits_) return refillWord();
    for (; count_ < 56 && next_ != end_; count_ += 8) bits_ |= uint64_t{*next_++} << count_;
  }

  bool has(unsigned count) {
    if (count_ < count) refill();
    return count_ >= count;
  }

  void drop(unsigned count) {
    bits_ >>= count;
    count_ -= count;
  }

  uint32_t take(unsigned count) {
    const auto value = static_cast<uint32_t>(lowBits(bits_, count));
    drop(count);
    return value;
  }

  void alignToByte() { drop(count_ % 8); }

  // Up to `count` bytes. The reader must be on a byte boundary, and hold nothing from earlier input.
  ByteView takeBytes(size_t count) {
    unread();
    const ByteView bytes(next_, std::min(count, bytesLeft()));
    next_ += bytes.size();
    return bytes;
  }

 private:
  const uint8_t* begin_ = nullptr;
  const uint8_t* next_ = nullptr;
  const uint8_t* end_ = nullptr;
  uint64_t bits_ = 0;
  unsigned count_ = 0;
};

// Appends bits to a buffer. The last few reach it only with alignToByte().
class BitWriter {
 public:
  explicit BitWriter(Buffer& out) : out_(out) {}

  // `value` must fit in `count` bits, which are at most 32.
  void put(uint32_t value, unsigned count) {
    bits_ |= uint64_t{value} << count_;
    count_ += count;
    if (count_ < 32) return;
    std::memcpy(out_.extend(4).data(), &bits_, 4);
    bits_ >>= 32;
    count_ -= 32;
  }

  struct Bits {
    uint64_t value;
    unsigned count;  // at most 56
  };

  // Puts `encode(item)` for each item. `size` is at least their total, in bits.
  template <typename Items, typename Encode>
  ZIPWRIGHT_INLINE void putEach(Items items, size_t size, Encode encode) {
    uint8_t* next = out_.extend(size / 8 + 2 * sizeof bits_).data();
    uint64_t bits = bits_;
    unsigned count = count_;
    const auto flush = [&] {
      std::memcpy(next, &bits, sizeof bits);
      next += count / 8;
      bits >>= count & 56;
      count %= 8;
    };
    flush();
    const auto add = [&](Bits more) {
      bits |= more.value << count;
      count += more.count;
    };
    // Two items nearly always fit in the word together.
    size_t index = 0;
    for (; index + 1 < items.size(); index += 2) {
      add(encode(items[index]));
      const Bits second = encode(items[index + 1]);
      if (count + second.count >= 64) [[unlikely]]
        flush();
      add(second);
      flush();
    }
    if (index < items.size()) add(encode(items[index]));
    flush();
    out_.resize(static_cast<size_t>(next - out_.data()));
    bits_ = bits;
    count_ = count;
  }

  void alignToByte() {
    out_.append({reinterpret_cast<const uint8_t*>(&bits_), (count_ + 7) / 8});
    bits_ = 0;
    count_ = 0;
  }

  void putBytes(ByteView bytes) {
    alignToByte();
    out_.append(bytes);
  }

 private:
  Buffer& out_;
  uint64_t bits_ = 0;
  unsigned count_ = 0;
};

}  // namespace zipwright::codec
