#include "crypto/primitives.h"

#include <openssl/core_names.h>
#include <openssl/crypto.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <sys/random.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <new>
#include <string>

#include "base/error.h"
#include "os/system.h"

namespace zipwright::crypto {
namespace {

void check(bool succeeded) {
  if (succeeded) return;
  // Without memory, libcrypto cannot always record that this is the reason.
  const bool outOfMemory = errno == ENOMEM;
  const char* reason = ERR_reason_error_string(ERR_peek_last_error());
  ERR_clear_error();
  if (outOfMemory) throw std::bad_alloc();
  fail("EIO", std::string("libcrypto failed: ") + (reason != nullptr ? reason : "no reason given"));
}

// Looking an algorithm up costs more than encrypting a small file, so each is fetched once. They are
// never freed, since pool threads may be using them while the process exits.
class Algorithms {
 public:
  static const Algorithms& instance() {
    static const Algorithms algorithms;
    return algorithms;
  }

  EVP_MAC* hmac() const { return hmac_; }
  const EVP_CIPHER* aes(Aes::Mode mode, size_t keySize) const {
    return aes_.at(static_cast<size_t>(mode)).at((keySize - 16) / 8);
  }

 private:
  Algorithms() {
    // libcrypto leaves a destructor with each thread that calls it.
    os::pinLibrary();
    // With no configuration, the only provider is the default one, which is linked in.
    check(OPENSSL_init_crypto(OPENSSL_INIT_NO_LOAD_CONFIG | OPENSSL_INIT_NO_ATEXIT, nullptr) == 1);
    hmac_ = EVP_MAC_fetch(nullptr, "HMAC", nullptr);
    check(hmac_ != nullptr);
    aes_ = {fetchAes("ECB"), fetchAes("CBC"), fetchAes("GCM")};
  }

  using ByKeySize = std::array<EVP_CIPHER*, 3>;
  static ByKeySize fetchAes(const char* mode) {
    ByKeySize ciphers{};
    for (size_t i = 0; i < ciphers.size(); ++i) {
      const std::string name = "AES-" + std::to_string(128 + 64 * i) + "-" + mode;
      ciphers[i] = EVP_CIPHER_fetch(nullptr, name.c_str(), nullptr);
      check(ciphers[i] != nullptr);
    }
    return ciphers;
  }

  EVP_MAC* hmac_ = nullptr;
  std::array<ByKeySize, 3> aes_{};
};

using MacContext = std::unique_ptr<EVP_MAC_CTX, decltype(&EVP_MAC_CTX_free)>;

}  // namespace

void fillRandom(MutableBytes out) {
  constexpr size_t kMostPerCall = 256;
  for (size_t done = 0; done < out.size(); done += kMostPerCall) {
    if (getentropy(&out[done], std::min(kMostPerCall, out.size() - done)) != 0) {
      fail("EIO", "the system gave no random bytes");
    }
  }
}

void wipe(MutableBytes bytes) { OPENSSL_cleanse(bytes.data(), bytes.size()); }

struct HmacSha1::State {
  MacContext context{EVP_MAC_CTX_new(Algorithms::instance().hmac()), EVP_MAC_CTX_free};
};

HmacSha1::HmacSha1(ByteView key) : state_(std::make_unique<State>()) {
  check(state_->context != nullptr);
  char digest[] = "SHA1";
  const OSSL_PARAM parameters[] = {OSSL_PARAM_construct_utf8_string(OSSL_MAC_PARAM_DIGEST, digest, 0),
                                   OSSL_PARAM_construct_end()};
  // A null pointer would mean "keep the previous key" rather than an empty one.
  const uint8_t* keyBytes = key.empty() ? asBytes("").data() : key.data();
  check(EVP_MAC_init(state_->context.get(), keyBytes, key.size(), parameters) == 1);
}

HmacSha1::~HmacSha1() = default;

void HmacSha1::update(ByteView bytes) {
  check(EVP_MAC_update(state_->context.get(), bytes.data(), bytes.size()) == 1);
}

std::array<uint8_t, kSha1Size> HmacSha1::code() const {
  const MacContext copy(EVP_MAC_CTX_dup(state_->context.get()), EVP_MAC_CTX_free);
  std::array<uint8_t, kSha1Size> code{};
  size_t size = 0;
  check(copy != nullptr && EVP_MAC_final(copy.get(), code.data(), &size, code.size()) == 1);
  return code;
}

struct Aes::State {
  std::unique_ptr<EVP_CIPHER_CTX, decltype(&EVP_CIPHER_CTX_free)> context{EVP_CIPHER_CTX_new(),
                                                                          EVP_CIPHER_CTX_free};

  bool control(int request, size_t size, void* data) const {
    return EVP_CIPHER_CTX_ctrl(context.get(), request, static_cast<int>(size), data) == 1;
  }
  bool finish() const {
    AesBlock unused{};
    int size = 0;
    return EVP_CipherFinal_ex(context.get(), unused.data(), &size) == 1;
  }
};

Aes::Aes(Mode mode, Direction direction, ByteView key, ByteView iv) {
  const EVP_CIPHER* cipher = Algorithms::instance().aes(mode, key.size());
  state_ = std::make_unique<State>();
  EVP_CIPHER_CTX* context = state_->context.get();
  const int encrypting = direction == Direction::Encrypt ? 1 : 0;
  check(context != nullptr &&
        EVP_CipherInit_ex2(context, cipher, nullptr, nullptr, encrypting, nullptr) == 1);
  if (mode == Mode::Gcm) check(state_->control(EVP_CTRL_AEAD_SET_IVLEN, iv.size(), nullptr));
  check(EVP_CipherInit_ex2(context, nullptr, key.data(), iv.data(), encrypting, nullptr) == 1);
  check(EVP_CIPHER_CTX_set_padding(context, 0) == 1);
}

Aes::~Aes() = default;

void Aes::apply(MutableBytes blocks) {
  constexpr size_t kMostPerCall = 1024 * kMiB;
  for (size_t done = 0; done < blocks.size(); done += kMostPerCall) {
    int size = static_cast<int>(std::min(kMostPerCall, blocks.size() - done));
    check(EVP_CipherUpdate(state_->context.get(), &blocks[done], &size, &blocks[done], size) == 1);
  }
}

AesBlock Aes::seal(MutableBytes last) {
  apply(last);
  AesBlock tag{};
  check(state_->finish() && state_->control(EVP_CTRL_AEAD_GET_TAG, tag.size(), tag.data()));
  return tag;
}

bool Aes::open(MutableBytes last, AesBlock tag) {
  apply(last);
  check(state_->control(EVP_CTRL_AEAD_SET_TAG, tag.size(), tag.data()));
  return state_->finish();
}

}  // namespace zipwright::crypto
