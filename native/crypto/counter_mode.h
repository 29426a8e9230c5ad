#pragma once

#include "crypto/primitives.h"

namespace zipwright::crypto {

// AES in counter mode. It is built on ECB because no library counts as WinZip does, and CNG not at all.
class CounterMode {
 public:
  enum class ByteOrder : uint8_t { Little, Big };

  CounterMode(ByteView key, const AesBlock& firstCounter, ByteOrder order);

  // Encrypts or decrypts the next bytes in place. They may be cut anywhere.
  void apply(MutableBytes bytes);

 private:
  void refill(size_t wanted);

  Aes aes_;
  ByteOrder order_;
  uint64_t low_;
  uint64_t high_;
  Secret<4 * kKiB> keyStream_;
  ByteView unused_;
};

}  // namespace zipwright::crypto
