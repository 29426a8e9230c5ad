#include "crypto/sha256.h"

// The prebuilds leave out the EVP interface, which replaces these functions.
#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/sha.h>

namespace zipwright::crypto {

struct Sha256::State : SHA256_CTX {};

Sha256::Sha256() : state_(std::make_unique<State>()) { SHA256_Init(state_.get()); }

Sha256::~Sha256() { wipe({reinterpret_cast<uint8_t*>(state_.get()), sizeof(State)}); }

void Sha256::update(ByteView bytes) { SHA256_Update(state_.get(), bytes.data(), bytes.size()); }

Secret<kSha256Size> Sha256::finish() {
  Secret<kSha256Size> digest{};
  SHA256_Final(digest.data(), state_.get());
  return digest;
}

}  // namespace zipwright::crypto
