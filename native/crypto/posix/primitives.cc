// HMAC is composed from SHA-1, since libcrypto's own needs the EVP interface, which the prebuilds leave out.

#include "crypto/primitives.h"

#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/crypto.h>
#include <sys/random.h>
#include <unistd.h>

#include <algorithm>

#include "base/error.h"
#include "crypto/posix/sha1.h"

#ifdef ZIPWRIGHT_PINNED_LIBRARIES
// Finds the processor's AES and SHA instructions. On x64 OpenSSL asks for this call in the .init section,
// which Zig's start-up code does not run.
extern "C" void OPENSSL_cpuid_setup();
[[gnu::constructor]] static void findCryptoInstructions() { OPENSSL_cpuid_setup(); }
#endif

namespace zipwright::crypto {

void fillRandom(MutableBytes out) {
  constexpr size_t kMostPerCall = 256;
  for (size_t done = 0; done < out.size(); done += kMostPerCall) {
    if (getentropy(&out[done], std::min(kMostPerCall, out.size() - done)) != 0) {
      fail("EIO", "the system gave no random bytes");
    }
  }
}

void wipe(MutableBytes bytes) { OPENSSL_cleanse(bytes.data(), bytes.size()); }

void Sha1::absorbKey(ByteView key, uint8_t pad) {
  Secret<SHA_CBLOCK> block{};
  if (key.size() > block.size()) {
    Sha1 shortened;
    SHA1_Update(&shortened, key.data(), key.size());
    SHA1_Final(block.data(), &shortened);
  } else {
    std::copy(key.begin(), key.end(), block.begin());
  }
  for (uint8_t& byte : block) byte ^= pad;
  SHA1_Update(this, block.data(), block.size());
}

struct HmacSha1::State : HmacStart {
  using HmacStart::HmacStart;
};

HmacSha1::HmacSha1(ByteView key) : state_(std::make_unique<State>(key)) {}

HmacSha1::~HmacSha1() = default;

void HmacSha1::update(ByteView bytes) { SHA1_Update(&state_->inner, bytes.data(), bytes.size()); }

std::array<uint8_t, kSha1Size> HmacSha1::code() const {
  State copy = *state_;
  std::array<uint8_t, kSha1Size> code{};
  SHA1_Final(code.data(), &copy.inner);
  SHA1_Update(&copy.outer, code.data(), code.size());
  SHA1_Final(code.data(), &copy.outer);
  return code;
}

}  // namespace zipwright::crypto
