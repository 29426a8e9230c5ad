#pragma once

// What each platform supplies: libcrypto in posix/ and CNG in win32/. Distinct objects may be used on
// different threads, and each wipes its keys when destroyed.

#include <array>
#include <memory>

#include "base/bytes.h"

namespace zipwright::crypto {

// From the system's secure generator.
void fillRandom(MutableBytes out);

// Zeroes `bytes` in a way that the compiler cannot drop.
void wipe(MutableBytes bytes);

// Key material that is wiped when it goes out of scope.
template <size_t Size>
struct Secret : std::array<uint8_t, Size> {
  ~Secret() { wipe(*this); }
};

// PBKDF2 (RFC 8018, 5.2) with HMAC-SHA1.
void deriveKey(ByteView password, ByteView salt, unsigned iterations, MutableBytes out);

constexpr size_t kSha1Size = 20;

class HmacSha1 {
 public:
  explicit HmacSha1(ByteView key);
  ~HmacSha1();

  void update(ByteView bytes);
  // The code of the bytes so far. More may follow.
  std::array<uint8_t, kSha1Size> code() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

constexpr size_t kAesBlockSize = 16;
using AesBlock = std::array<uint8_t, kAesBlockSize>;

class Aes {
 public:
  enum class Mode : uint8_t { Ecb, Cbc, Gcm };
  enum class Direction : uint8_t { Encrypt, Decrypt };

  // `key` has 16, 24 or 32 bytes. `iv` is empty for ECB and a block for CBC. A platform that cannot take
  // a GCM nonce of the given length fails with UNSUPPORTED.
  Aes(Mode mode, Direction direction, ByteView key, ByteView iv = {});
  ~Aes();

  // Transforms the next whole blocks in place, with no padding.
  void apply(MutableBytes blocks);

  // End a GCM message with its last bytes, which may be any number. `seal` returns the tag, and `open`
  // says whether `tag` is right.
  AesBlock seal(MutableBytes last);
  bool open(MutableBytes last, AesBlock tag);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace zipwright::crypto
