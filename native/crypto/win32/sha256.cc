#include "crypto/sha256.h"

#include <windows.h>

// After windows.h.
#include <bcrypt.h>

#include "base/error.h"

namespace zipwright::crypto {
namespace {

void checkHashing(NTSTATUS status) {
  if (status < 0) fail("EIO", "Windows' SHA-256 failed with status " + hex32(static_cast<unsigned>(status)));
}

}  // namespace

struct Sha256::State {
  ~State() {
    if (hash != nullptr) BCryptDestroyHash(hash);
    if (provider != nullptr) BCryptCloseAlgorithmProvider(provider, 0);
  }

  BCRYPT_ALG_HANDLE provider = nullptr;
  BCRYPT_HASH_HANDLE hash = nullptr;
};

Sha256::Sha256() : state_(std::make_unique<State>()) {
  checkHashing(BCryptOpenAlgorithmProvider(&state_->provider, BCRYPT_SHA256_ALGORITHM, nullptr, 0));
  checkHashing(BCryptCreateHash(state_->provider, &state_->hash, nullptr, 0, nullptr, 0, 0));
}

Sha256::~Sha256() = default;

void Sha256::update(ByteView bytes) {
  if (bytes.empty()) return;
  checkHashing(
      BCryptHashData(state_->hash, const_cast<PUCHAR>(bytes.data()), static_cast<ULONG>(bytes.size()), 0));
}

Secret<kSha256Size> Sha256::finish() {
  Secret<kSha256Size> digest{};
  checkHashing(BCryptFinishHash(state_->hash, digest.data(), kSha256Size, 0));
  return digest;
}

}  // namespace zipwright::crypto
