#pragma once

#include "zip/entry.h"

namespace zipwright::zip {

// ZipCrypto and AES turn one password into different bytes: UTF-8 for AES, and a code page's for ZipCrypto.
// Not every writer keeps to that, so a reader tries the other bytes too.
struct Password {
  std::string aes;
  std::string zipCrypto;

  const std::string& bytesFor(crypto::Encryption encryption) const {
    return encryption == crypto::Encryption::ZipCrypto ? zipCrypto : aes;
  }
};

// Checks the password against the encryption header that an encrypted entry's bytes begin with.
std::unique_ptr<crypto::EntryCipher> unlockEntry(const Entry& entry, uint32_t localDosTime,
                                                 const Password& password, ByteView header);
// After the last byte has been decrypted.
void checkAuthenticationCode(crypto::EntryCipher& cipher, ByteView trailer);
[[noreturn]] void failTooShortForEncryption();

}  // namespace zipwright::zip
