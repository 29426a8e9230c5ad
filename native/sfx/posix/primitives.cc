// What WinZip's AES needs of crypto/primitives.h, on libcrypto's block functions. The EVP interface, which
// the addon uses, would bring four megabytes of other algorithms into every self-extractor.

#include "crypto/primitives.h"

#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/aes.h>
#include <openssl/crypto.h>
#include <openssl/sha.h>

#include <algorithm>

#include "base/error.h"

namespace zipwright::crypto {
namespace {

template <typename Plain>
struct Wiped : Plain {
  ~Wiped() { OPENSSL_cleanse(this, sizeof *this); }
};

void begin(SHA_CTX& hash, ByteView key, uint8_t pad) {
  Secret<SHA_CBLOCK> block{};
  if (key.size() > block.size()) {
    SHA1_Init(&hash);
    SHA1_Update(&hash, key.data(), key.size());
    SHA1_Final(block.data(), &hash);
  } else {
    std::copy(key.begin(), key.end(), block.begin());
  }
  for (uint8_t& byte : block) byte ^= pad;
  SHA1_Init(&hash);
  SHA1_Update(&hash, block.data(), block.size());
}

}  // namespace

void fillRandom(MutableBytes /*out*/) { fail(code::kUnsupported, "a self-extractor cannot encrypt"); }

void wipe(MutableBytes bytes) { OPENSSL_cleanse(bytes.data(), bytes.size()); }

struct HmacSha1::State {
  Wiped<SHA_CTX> inner;
  Wiped<SHA_CTX> outer;
};

HmacSha1::HmacSha1(ByteView key) : state_(std::make_unique<State>()) {
  begin(state_->inner, key, 0x36);
  begin(state_->outer, key, 0x5C);
}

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

struct Aes::State : Wiped<AES_KEY> {};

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
