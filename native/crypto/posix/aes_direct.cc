// AES for the prebuilds, on the routines that lie beneath OpenSSL's EVP interface. They are private to
// OpenSSL, which is safe only because its version is pinned.

#include "crypto/primitives.h"

#ifdef ZIPWRIGHT_PINNED_LIBRARIES

#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/crypto.h>

#include "base/error.h"

// As cmake/prebuild/libraries/crypto.cmake builds it.
#define OPENSSL_CPUID_OBJ
#define AES_ASM
#define VPAES_ASM
extern "C" {
extern unsigned OPENSSL_ia32cap_P[];
#include <openssl-internal/modes.h>
// After modes.h.
#include <openssl-internal/aes_platform.h>
}

namespace zipwright::crypto {

struct AesRoutines {
  using SetKey = int (*)(const uint8_t* key, int bits, AES_KEY* schedule);
  using Block = void (*)(const uint8_t* in, uint8_t* out, const AES_KEY* schedule);

  SetKey setEncryptKey;
  SetKey setDecryptKey;
  Block encrypt;
  Block decrypt;
  // These three take many blocks at once, where the processor gains by it.
  decltype(&vpaes_cbc_encrypt) cbc = nullptr;
  void (*ecb)(const uint8_t* in, uint8_t* out, size_t size, const AES_KEY* schedule,
              int encrypting) = nullptr;
  ctr128_f ctr = nullptr;
};

namespace {

// The processor's AES instructions, or else its vector shuffles, which also take a constant time.
AesRoutines fastestAesRoutines() {
#ifdef __x86_64__
  if (AESNI_CAPABLE) {
    return {aesni_set_encrypt_key, aesni_set_decrypt_key,     aesni_encrypt, aesni_decrypt, aesni_cbc_encrypt,
            aesni_ecb_encrypt,     aesni_ctr32_encrypt_blocks};
  }
#else
  if (HWAES_CAPABLE) {
    return {HWAES_set_encrypt_key, HWAES_set_decrypt_key,     HWAES_encrypt, HWAES_decrypt, HWAES_cbc_encrypt,
            HWAES_ecb_encrypt,     HWAES_ctr32_encrypt_blocks};
  }
#endif
  if (VPAES_CAPABLE) {
    return {vpaes_set_encrypt_key, vpaes_set_decrypt_key, vpaes_encrypt, vpaes_decrypt, vpaes_cbc_encrypt};
  }
  return {AES_set_encrypt_key, AES_set_decrypt_key, AES_encrypt, AES_decrypt};
}

}  // namespace

struct Aes::State {
  ~State() { wipe({reinterpret_cast<uint8_t*>(this), sizeof *this}); }

  block128_f oneBlock() const {
    return reinterpret_cast<block128_f>(runsForward() ? routines.encrypt : routines.decrypt);
  }
  // GCM only ever encrypts its counter.
  bool runsForward() const { return encrypting || mode == Mode::Gcm; }

  void applyEcb(uint8_t* bytes, size_t size) const {
    if (routines.ecb != nullptr) return routines.ecb(bytes, bytes, size, &schedule, encrypting);
    for (size_t at = 0; at < size; at += kAesBlockSize) oneBlock()(bytes + at, bytes + at, &schedule);
  }

  void applyCbc(uint8_t* bytes, size_t size) {
    if (routines.cbc != nullptr) return routines.cbc(bytes, bytes, size, &schedule, chain.data(), encrypting);
    (encrypting ? CRYPTO_cbc128_encrypt : CRYPTO_cbc128_decrypt)(bytes, bytes, size, &schedule, chain.data(),
                                                                 oneBlock());
  }

  void applyGcm(uint8_t* bytes, size_t size) {
    const int status =
        routines.ctr != nullptr
            ? (encrypting ? CRYPTO_gcm128_encrypt_ctr32 : CRYPTO_gcm128_decrypt_ctr32)(&gcm, bytes, bytes,
                                                                                       size, routines.ctr)
            : (encrypting ? CRYPTO_gcm128_encrypt : CRYPTO_gcm128_decrypt)(&gcm, bytes, bytes, size);
    if (status != 0) fail(code::kLimitExceeded, "the GCM message is too long");
  }

  AesRoutines routines = fastestAesRoutines();
  Mode mode{};
  bool encrypting = false;
  AES_KEY schedule{};
  AesBlock chain{};
  GCM128_CONTEXT gcm{};
};

Aes::Aes(Mode mode, Direction direction, ByteView key, ByteView iv) : state_(std::make_unique<State>()) {
  if (key.size() != 16 && key.size() != 24 && key.size() != 32) {
    fail(code::kInvalid, "an AES key must have 16, 24 or 32 bytes");
  }
  State& state = *state_;
  state.mode = mode;
  state.encrypting = direction == Direction::Encrypt;
  const auto setKey = state.runsForward() ? state.routines.setEncryptKey : state.routines.setDecryptKey;
  setKey(key.data(), static_cast<int>(8 * key.size()), &state.schedule);
  if (mode == Mode::Gcm) {
    CRYPTO_gcm128_init(&state.gcm, &state.schedule, state.oneBlock());
    CRYPTO_gcm128_setiv(&state.gcm, iv.data(), iv.size());
  } else {
    MutableBytes chain = state.chain;
    transfer(iv, chain);
  }
}

Aes::~Aes() = default;

void Aes::apply(MutableBytes blocks) {
  if (blocks.empty()) return;
  switch (state_->mode) {
    case Mode::Ecb:
      return state_->applyEcb(blocks.data(), blocks.size());
    case Mode::Cbc:
      return state_->applyCbc(blocks.data(), blocks.size());
    case Mode::Gcm:
      return state_->applyGcm(blocks.data(), blocks.size());
  }
}

AesBlock Aes::seal(MutableBytes last) {
  apply(last);
  AesBlock tag{};
  CRYPTO_gcm128_tag(&state_->gcm, tag.data(), tag.size());
  return tag;
}

bool Aes::open(MutableBytes last, AesBlock tag) {
  apply(last);
  return CRYPTO_gcm128_finish(&state_->gcm, tag.data(), tag.size()) == 0;
}

}  // namespace zipwright::crypto

#endif
