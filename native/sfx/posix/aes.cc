// The little of AES that WinZip's encryption needs. The system's libcrypto would otherwise bring four
// megabytes of other algorithms into every self-extractor.

#include "crypto/primitives.h"

#ifndef ZIPWRIGHT_PINNED_LIBRARIES

#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/aes.h>

#include "base/error.h"

namespace zipwright::crypto {

struct Aes::State : AES_KEY {
  ~State() { wipe({reinterpret_cast<uint8_t*>(this), sizeof *this}); }
};

Aes::Aes(Mode mode, Direction direction, ByteView key, ByteView /*iv*/) : state_(std::make_unique<State>()) {
  if (mode != Mode::Ecb || direction != Direction::Encrypt ||
      AES_set_encrypt_key(key.data(), static_cast<int>(8 * key.size()), state_.get()) != 0) {
    fail(code::kUnsupported, "a self-extractor has AES for counter mode only");
  }
}

Aes::~Aes() = default;

void Aes::apply(MutableBytes blocks) {
  for (size_t at = 0; at < blocks.size(); at += kAesBlockSize)
    AES_encrypt(&blocks[at], &blocks[at], state_.get());
}

}  // namespace zipwright::crypto

#endif
