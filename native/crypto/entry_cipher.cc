#include "crypto/entry_cipher.h"

#include <string>

#include "base/error.h"
#include "crypto/counter_mode.h"
#include "crypto/primitives.h"

namespace zipwright::crypto {
namespace {

// WinZip's "AES Encryption Information". The header is a salt, then a password verifier.
constexpr unsigned kAesIterations = 1000;
constexpr size_t kVerifierSize = 2;
constexpr size_t kAuthenticationCodeSize = 10;
constexpr size_t kLargestKeySize = 32;

size_t keySize(Encryption aes) { return 8 + 8 * static_cast<size_t>(aes); }
size_t saltSize(Encryption aes) { return keySize(aes) / 2; }

class AesKeys {
 public:
  AesKeys(Encryption aes, std::string_view password, ByteView salt) : keySize_(keySize(aes)) {
    deriveKey(asBytes(password), salt, kAesIterations, {bytes_.data(), 2 * keySize_ + kVerifierSize});
  }

  ByteView encryption() const { return {bytes_.data(), keySize_}; }
  ByteView authentication() const { return {&bytes_[keySize_], keySize_}; }
  ByteView verifier() const { return {&bytes_[2 * keySize_], kVerifierSize}; }

 private:
  size_t keySize_;
  Secret<2 * kLargestKeySize + kVerifierSize> bytes_{};
};

class WinZipAes final : public EntryCipher {
 public:
  WinZipAes(const AesKeys& keys, Aes::Direction direction)
      : counterMode_(keys.encryption(), {1}, CounterMode::ByteOrder::Little),
        hmac_(keys.authentication()),
        direction_(direction) {}

  // The code covers the encrypted bytes.
  void apply(MutableBytes bytes) override {
    if (direction_ == Aes::Direction::Decrypt) hmac_.update(bytes);
    counterMode_.apply(bytes);
    if (direction_ == Aes::Direction::Encrypt) hmac_.update(bytes);
  }

  Buffer trailer() override {
    const auto code = hmac_.code();
    return Buffer(ByteView(code).first(kAuthenticationCodeSize));
  }

 private:
  CounterMode counterMode_;
  HmacSha1 hmac_;
  Aes::Direction direction_;
};

// APPNOTE 6.1. The header is random bytes and a check byte, encrypted like the data that follows.
constexpr size_t kZipCryptoHeaderSize = 12;

constexpr std::array<uint32_t, 256> kCrcTable = [] {
  std::array<uint32_t, 256> table{};
  for (uint32_t byte = 0; byte < table.size(); ++byte) {
    uint32_t crc = byte;
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ ((crc & 1) != 0 ? 0xEDB88320 : 0);
    table[byte] = crc;
  }
  return table;
}();

class ZipCrypto final : public EntryCipher {
 public:
  ZipCrypto(std::string_view password, Aes::Direction direction) : direction_(direction) {
    for (const uint8_t byte : asBytes(password)) keys_.absorb(byte);
  }
  ~ZipCrypto() override { wipe({reinterpret_cast<uint8_t*>(&keys_), sizeof keys_}); }

  void apply(MutableBytes bytes) override {
    // A local copy stays in registers, where a member might alias the bytes.
    Keys keys = keys_;
    const bool encrypting = direction_ == Aes::Direction::Encrypt;
    for (uint8_t& byte : bytes) {
      const uint8_t before = byte;
      const uint8_t after = before ^ keys.mask();
      keys.absorb(encrypting ? before : after);
      byte = after;
    }
    keys_ = keys;
  }

  Buffer trailer() override { return {}; }

 private:
  struct Keys {
    uint32_t first = 0x12345678;
    uint32_t second = 0x23456789;
    uint32_t third = 0x34567890;

    static uint32_t crcStep(uint32_t crc, uint32_t byte) {
      return (crc >> 8) ^ kCrcTable[(crc ^ byte) & 0xFF];
    }
    void absorb(uint8_t plain) {
      first = crcStep(first, plain);
      second = (second + (first & 0xFF)) * 134775813 + 1;
      third = crcStep(third, second >> 24);
    }
    uint8_t mask() const { return static_cast<uint8_t>(((third | 2) * ((third | 2) ^ 1)) >> 8); }
  };

  Keys keys_;
  Aes::Direction direction_;
};

bool isAes(Encryption encryption) {
  return encryption >= Encryption::Aes128 && encryption <= Encryption::Aes256;
}

void requireCipher(Encryption encryption) {
  if (isAes(encryption) || encryption == Encryption::ZipCrypto) return;
  fail(code::kInvalid, "no cipher has the number " + std::to_string(static_cast<int>(encryption)));
}

}  // namespace

size_t headerSize(Encryption encryption) {
  if (isAes(encryption)) return saltSize(encryption) + kVerifierSize;
  return encryption == Encryption::ZipCrypto ? kZipCryptoHeaderSize : 0;
}

size_t trailerSize(Encryption encryption) { return isAes(encryption) ? kAuthenticationCodeSize : 0; }

std::unique_ptr<EntryCipher> beginEncrypting(Encryption encryption, std::string_view password,
                                             uint8_t checkByte, Buffer& header) {
  requireCipher(encryption);
  if (encryption == Encryption::ZipCrypto) {
    const MutableBytes bytes = header.extend(kZipCryptoHeaderSize);
    fillRandom(bytes);
    bytes.back() = checkByte;
    auto cipher = std::make_unique<ZipCrypto>(password, Aes::Direction::Encrypt);
    cipher->apply(bytes);
    return cipher;
  }
  const MutableBytes salt = header.extend(saltSize(encryption));
  fillRandom(salt);
  const AesKeys keys(encryption, password, salt);
  header.append(keys.verifier());
  return std::make_unique<WinZipAes>(keys, Aes::Direction::Encrypt);
}

std::unique_ptr<EntryCipher> beginDecrypting(Encryption encryption, std::string_view password,
                                             uint8_t checkByte, ByteView header) {
  requireCipher(encryption);
  if (header.size() != headerSize(encryption)) {
    fail(code::kCorrupt, "the encryption header has " + std::to_string(header.size()) + " bytes, expected " +
                             std::to_string(headerSize(encryption)));
  }
  if (encryption == Encryption::ZipCrypto) {
    auto cipher = std::make_unique<ZipCrypto>(password, Aes::Direction::Decrypt);
    Buffer plain(header);
    cipher->apply(plain.span());
    if (plain.view().back() != checkByte) return nullptr;
    return cipher;
  }
  const AesKeys keys(encryption, password, header.first(saltSize(encryption)));
  if (!sameSecret(keys.verifier(), header.last(kVerifierSize))) return nullptr;
  return std::make_unique<WinZipAes>(keys, Aes::Direction::Decrypt);
}

bool sameSecret(ByteView a, ByteView b) {
  if (a.size() != b.size()) return false;
  volatile uint8_t difference = 0;
  for (size_t i = 0; i < a.size(); ++i) difference = difference | (a[i] ^ b[i]);
  return difference == 0;
}

}  // namespace zipwright::crypto
