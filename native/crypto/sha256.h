#pragma once

#include "crypto/primitives.h"

namespace zipwright::crypto {

constexpr size_t kSha256Size = 32;

// From libcrypto in posix/, and from CNG in win32/.
class Sha256 {
 public:
  Sha256();
  ~Sha256();

  void update(ByteView bytes);
  // Ends the message.
  Secret<kSha256Size> finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace zipwright::crypto
