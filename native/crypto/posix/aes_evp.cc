// AES through EVP, the public interface of the system's libcrypto. The prebuilds have aes_direct.cc instead.

#include "crypto/primitives.h"

#ifndef ZIPWRIGHT_PINNED_LIBRARIES

#include <openssl/crypto.h>
#include <openssl/err.h>
#include <openssl/evp.h>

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

  const EVP_CIPHER* aes(Aes::Mode mode, size_t keySize) const {
    return aes_.at(static_cast<size_t>(mode)).at((keySize - 16) / 8);
  }

 private:
  Algorithms() {
    // libcrypto leaves a destructor with each thread that calls it.
    os::pinLibrary();
    // With no configuration, the only provider is the default one, which is linked in.
    check(OPENSSL_init_crypto(OPENSSL_INIT_NO_LOAD_CONFIG | OPENSSL_INIT_NO_ATEXIT, nullptr) == 1);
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

  std::array<ByKeySize, 3> aes_{};
};

}  // namespace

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

#endif
