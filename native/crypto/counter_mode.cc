#include "crypto/counter_mode.h"

#include <algorithm>
#include <bit>
#include <cstring>

namespace zipwright::crypto {
namespace {

static_assert(std::endian::native == std::endian::little);

uint64_t reverseBytes(uint64_t value) {
  value = (value & 0x00FF00FF00FF00FF) << 8 | (value >> 8 & 0x00FF00FF00FF00FF);
  value = (value & 0x0000FFFF0000FFFF) << 16 | (value >> 16 & 0x0000FFFF0000FFFF);
  return value << 32 | value >> 32;
}

}  // namespace

CounterMode::CounterMode(ByteView key, const AesBlock& firstCounter, ByteOrder order)
    : aes_(Aes::Mode::Ecb, Aes::Direction::Encrypt, key), order_(order) {
  AesBlock little = firstCounter;
  if (order == ByteOrder::Big) std::reverse(little.begin(), little.end());
  std::memcpy(&low_, &little[0], sizeof low_);
  std::memcpy(&high_, &little[sizeof low_], sizeof high_);
}

void CounterMode::refill(size_t wanted) {
  size_t size = 0;
  for (; size < std::min(wanted, keyStream_.size()); size += kAesBlockSize) {
    const bool big = order_ == ByteOrder::Big;
    const uint64_t counter[] = {big ? reverseBytes(high_) : low_, big ? reverseBytes(low_) : high_};
    std::memcpy(&keyStream_[size], counter, kAesBlockSize);
    if (++low_ == 0) ++high_;
  }
  aes_.apply({keyStream_.data(), size});
  unused_ = {keyStream_.data(), size};
}

void CounterMode::apply(MutableBytes bytes) {
  while (!bytes.empty()) {
    if (unused_.empty()) refill(bytes.size());
    const size_t count = std::min(bytes.size(), unused_.size());
    const uint8_t* key = unused_.data();
    uint8_t* data = bytes.data();
    for (size_t i = 0; i < count; ++i) data[i] ^= key[i];
    bytes = bytes.subspan(count);
    unused_ = unused_.subspan(count);
  }
}

}  // namespace zipwright::crypto
