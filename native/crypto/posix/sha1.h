#pragma once

// The block function has no successor in libcrypto's newer interface.
#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/sha.h>

#include "crypto/primitives.h"

namespace zipwright::crypto {

struct Sha1 : SHA_CTX {
  Sha1() : SHA_CTX{} { SHA1_Init(this); }
  ~Sha1() { wipe({reinterpret_cast<uint8_t*>(this), sizeof *this}); }

  void absorbKey(ByteView key, uint8_t pad);
};

// HMAC's two hashes, once each has taken the padded key (RFC 2104).
struct HmacStart {
  explicit HmacStart(ByteView key) {
    inner.absorbKey(key, 0x36);
    outer.absorbKey(key, 0x5C);
  }

  Sha1 inner;
  Sha1 outer;
};

}  // namespace zipwright::crypto
