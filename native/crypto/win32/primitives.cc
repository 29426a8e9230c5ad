#include "crypto/primitives.h"

#include <windows.h>

// After windows.h.
#include <bcrypt.h>

#include <algorithm>
#include <string>

#include "base/error.h"

namespace zipwright::crypto {
namespace {

constexpr size_t kMostPerCall = 1024 * kMiB;
constexpr size_t kGcmNonceSize = 12;
constexpr auto kTagMismatch = static_cast<NTSTATUS>(0xC000A002);

void check(NTSTATUS status) {
  if (status < 0)
    fail("EIO", "Windows cryptography failed with status " + hex32(static_cast<unsigned>(status)));
}

// CNG declares its inputs without const, and some versions refuse a null pointer even to no bytes.
PUCHAR input(ByteView bytes) { return const_cast<PUCHAR>(bytes.empty() ? asBytes("").data() : bytes.data()); }
ULONG sizeOf(ByteView bytes) { return static_cast<ULONG>(bytes.size()); }

template <typename Call>
void inPieces(MutableBytes bytes, Call call) {
  for (size_t done = 0; done < bytes.size(); done += kMostPerCall)
    call(bytes.subspan(done, std::min(kMostPerCall, bytes.size() - done)));
}

// Providers are slow to open, so each is opened once. They are never closed, since pool threads may be
// using them while the process exits.
BCRYPT_ALG_HANDLE openProvider(const wchar_t* algorithm, ULONG flags, std::wstring chaining = {}) {
  BCRYPT_ALG_HANDLE provider = nullptr;
  check(BCryptOpenAlgorithmProvider(&provider, algorithm, nullptr, flags));
  if (!chaining.empty()) {
    check(BCryptSetProperty(provider, BCRYPT_CHAINING_MODE, reinterpret_cast<PUCHAR>(chaining.data()),
                            static_cast<ULONG>((chaining.size() + 1) * sizeof(wchar_t)), 0));
  }
  return provider;
}

BCRYPT_ALG_HANDLE hmacProvider() {
  static BCRYPT_ALG_HANDLE provider = openProvider(BCRYPT_SHA1_ALGORITHM, BCRYPT_ALG_HANDLE_HMAC_FLAG);
  return provider;
}

BCRYPT_ALG_HANDLE aesProvider(Aes::Mode mode) {
  static const std::array providers = {openProvider(BCRYPT_AES_ALGORITHM, 0, BCRYPT_CHAIN_MODE_ECB),
                                       openProvider(BCRYPT_AES_ALGORITHM, 0, BCRYPT_CHAIN_MODE_CBC),
                                       openProvider(BCRYPT_AES_ALGORITHM, 0, BCRYPT_CHAIN_MODE_GCM)};
  return providers.at(static_cast<size_t>(mode));
}

using Object = std::unique_ptr<void, NTSTATUS(WINAPI*)(void*)>;

// One message through AES, in any number of calls.
class Cipher {
 public:
  Cipher(Aes::Mode mode, Aes::Direction direction, ByteView key, ByteView iv)
      : mode_(mode), encrypting_(direction == Aes::Direction::Encrypt) {
    BCRYPT_KEY_HANDLE created = nullptr;
    check(BCryptGenerateSymmetricKey(aesProvider(mode), &created, nullptr, 0, input(key), sizeOf(key), 0));
    key_.reset(created);
    std::copy(iv.begin(), iv.end(), mode == Aes::Mode::Gcm ? nonce_.begin() : chain_.begin());
    BCRYPT_INIT_AUTH_MODE_INFO(gcm_);
    gcm_.pbNonce = nonce_.data();
    gcm_.cbNonce = kGcmNonceSize;
    gcm_.pbTag = tag.data();
    gcm_.cbTag = sizeOf(tag);
    gcm_.pbMacContext = mac_.data();
    gcm_.cbMacContext = sizeOf(mac_);
  }

  NTSTATUS apply(MutableBytes bytes, bool last) {
    constexpr ULONG kMoreFollows = BCRYPT_AUTH_MODE_CHAIN_CALLS_FLAG;
    gcm_.dwFlags = last ? gcm_.dwFlags & ~kMoreFollows : gcm_.dwFlags | kMoreFollows;
    const bool chained = mode_ != Aes::Mode::Ecb;
    ULONG written = 0;
    return (encrypting_ ? BCryptEncrypt : BCryptDecrypt)(
        key_.get(), input(bytes), sizeOf(bytes), mode_ == Aes::Mode::Gcm ? &gcm_ : nullptr,
        chained ? chain_.data() : nullptr, chained ? sizeOf(chain_) : 0, input(bytes), sizeOf(bytes),
        &written, 0);
  }

  AesBlock tag{};

 private:
  Aes::Mode mode_;
  bool encrypting_;
  Object key_{nullptr, BCryptDestroyKey};
  AesBlock nonce_{};
  Secret<kAesBlockSize> chain_{};
  Secret<kAesBlockSize> mac_{};
  BCRYPT_AUTHENTICATED_CIPHER_MODE_INFO gcm_{};
};

// Wine accepts a GCM message in several calls but begins anew at each, which would repeat the key stream.
bool continuesGcmMessages() {
  const auto tagWithFirstCallOf = [](size_t size) {
    std::array<uint8_t, 2 * kAesBlockSize> zeros{};
    Cipher cipher(Aes::Mode::Gcm, Aes::Direction::Encrypt, zeros, {});
    if (size > 0) check(cipher.apply(MutableBytes(zeros).first(size), false));
    check(cipher.apply(MutableBytes(zeros).subspan(size), true));
    return cipher.tag;
  };
  static const bool continues = tagWithFirstCallOf(0) == tagWithFirstCallOf(kAesBlockSize);
  return continues;
}

}  // namespace

void fillRandom(MutableBytes out) {
  inPieces(out, [](MutableBytes piece) {
    check(BCryptGenRandom(nullptr, piece.data(), sizeOf(piece), BCRYPT_USE_SYSTEM_PREFERRED_RNG));
  });
}

void wipe(MutableBytes bytes) { SecureZeroMemory(bytes.data(), bytes.size()); }

void deriveKey(ByteView password, ByteView salt, unsigned iterations, MutableBytes out) {
  check(BCryptDeriveKeyPBKDF2(hmacProvider(), input(password), sizeOf(password), input(salt), sizeOf(salt),
                              iterations, out.data(), sizeOf(out), 0));
}

struct HmacSha1::State {
  Object hash{nullptr, BCryptDestroyHash};
};

HmacSha1::HmacSha1(ByteView key) : state_(std::make_unique<State>()) {
  BCRYPT_HASH_HANDLE hash = nullptr;
  check(BCryptCreateHash(hmacProvider(), &hash, nullptr, 0, input(key), sizeOf(key), 0));
  state_->hash.reset(hash);
}

HmacSha1::~HmacSha1() = default;

void HmacSha1::update(ByteView bytes) {
  inPieces({input(bytes), bytes.size()}, [&](MutableBytes piece) {
    check(BCryptHashData(state_->hash.get(), piece.data(), sizeOf(piece), 0));
  });
}

std::array<uint8_t, kSha1Size> HmacSha1::code() const {
  BCRYPT_HASH_HANDLE duplicate = nullptr;
  check(BCryptDuplicateHash(state_->hash.get(), &duplicate, nullptr, 0, 0));
  const Object copy(duplicate, BCryptDestroyHash);
  std::array<uint8_t, kSha1Size> code{};
  check(BCryptFinishHash(copy.get(), code.data(), sizeOf(code), 0));
  return code;
}

struct Aes::State : Cipher {
  using Cipher::Cipher;
};

Aes::Aes(Mode mode, Direction direction, ByteView key, ByteView iv) {
  if (mode == Mode::Gcm && iv.size() != kGcmNonceSize)
    fail(code::kUnsupported, "on Windows a GCM nonce must have 12 bytes, found " + std::to_string(iv.size()));
  if (mode == Mode::Gcm && !continuesGcmMessages())
    fail(code::kUnsupported, "this system's cryptography cannot take a GCM message in pieces");
  state_ = std::make_unique<State>(mode, direction, key, iv);
}

Aes::~Aes() = default;

void Aes::apply(MutableBytes blocks) {
  inPieces(blocks, [&](MutableBytes piece) { check(state_->apply(piece, false)); });
}

AesBlock Aes::seal(MutableBytes last) {
  check(state_->apply(last, true));
  return state_->tag;
}

bool Aes::open(MutableBytes last, AesBlock tag) {
  state_->tag = tag;
  const NTSTATUS status = state_->apply(last, true);
  if (status != kTagMismatch) check(status);
  return status != kTagMismatch;
}

}  // namespace zipwright::crypto
