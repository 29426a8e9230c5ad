#include "zip/decryption.h"

#include "base/error.h"

namespace zipwright::zip {

std::unique_ptr<crypto::EntryCipher> unlockEntry(const Entry& entry, uint32_t localDosTime,
                                                 const Password& password, ByteView header) {
  const crypto::Encryption encryption = entry.wrapping().encryption;
  const std::string& secret = password.bytesFor(encryption);
  if (secret.empty()) fail(code::kPasswordRequired, "the entry is encrypted, and no password was given");

  // ZipCrypto checks the time when the writer did not know the CRC yet, though some used the CRC anyway.
  const auto tryWith = [&](uint32_t check) {
    return crypto::beginDecrypting(encryption, secret, static_cast<uint8_t>(check), header);
  };
  auto cipher = tryWith(entry.crc >> 24);
  if (!cipher && encryption == crypto::Encryption::ZipCrypto && entry.has(flag::kDescriptor))
    cipher = tryWith(localDosTime >> 8);
  if (!cipher) fail(code::kWrongPassword, "the password is wrong");
  return cipher;
}

void checkAuthenticationCode(crypto::EntryCipher& cipher, ByteView trailer) {
  if (crypto::sameSecret(cipher.trailer().view(), trailer)) return;
  fail(code::kCorrupt,
       "the authentication code does not match: the encrypted data is damaged or was altered");
}

void failTooShortForEncryption() {
  fail(code::kCorrupt, "the entry is too short to hold its encryption header");
}

}  // namespace zipwright::zip
