#include "zip/decryption.h"

#include "base/error.h"

namespace zipwright::zip {
namespace {

std::unique_ptr<crypto::EntryCipher> unlockEntry(const Entry& entry, uint32_t localDosTime,
                                                 const Password& password, ByteView header) {
  const crypto::Encryption encryption = entry.wrapping().encryption;
  const std::string& secret = password.bytesFor(encryption);
  if (secret.empty()) fail(code::kPasswordRequired, "the entry is encrypted, and no password was given");

  // ZipCrypto checks the time when the writer did not know the CRC yet, though some used the CRC anyway.
  const auto tryWith = [&](const std::string& bytes) {
    auto cipher = crypto::beginDecrypting(encryption, bytes, static_cast<uint8_t>(entry.crc >> 24), header);
    if (cipher || encryption != crypto::Encryption::ZipCrypto || !entry.has(flag::kDescriptor)) return cipher;
    return crypto::beginDecrypting(encryption, bytes, static_cast<uint8_t>(localDosTime >> 8), header);
  };
  auto cipher = tryWith(secret);
  const std::string& other = secret == password.aes ? password.zipCrypto : password.aes;
  if (!cipher && !other.empty() && other != secret) cipher = tryWith(other);
  if (!cipher) fail(code::kWrongPassword, "the password is wrong");
  return cipher;
}

void checkAuthenticationCode(crypto::EntryCipher& cipher, ByteView trailer) {
  if (crypto::sameSecret(cipher.trailer().view(), trailer)) return;
  fail(code::kCorrupt,
       "the authentication code does not match: the encrypted data is damaged or was altered");
}

}  // namespace

EntryDecryptor::EntryDecryptor(const Entry& entry, uint32_t localDosTime, const Password& password)
    : entry_(entry), encryption_(entry.wrapping().encryption), localDosTime_(localDosTime) {
  if (entry.has(flag::kEncrypted)) password_ = password;
}

bool EntryDecryptor::unlock(MutableBytes& input, bool inputEnded) {
  if (!password_) return true;
  const size_t headerSize = crypto::headerSize(encryption_);
  if (input.size() < headerSize + crypto::trailerSize(encryption_)) {
    if (inputEnded) fail(code::kCorrupt, "the entry is too short to hold its encryption header");
    return false;
  }
  cipher_ = unlockEntry(entry_, localDosTime_, *password_, input.first(headerSize));
  password_.reset();
  input = input.subspan(headerSize);
  return true;
}

ByteView EntryDecryptor::decrypt(MutableBytes input, bool inputEnded) {
  const size_t trailerSize = crypto::trailerSize(encryption_);
  const MutableBytes data = input.first(input.size() - trailerSize);
  if (!cipher_) return data;
  cipher_->apply(data.subspan(alreadyDecrypted_));
  if (inputEnded) checkAuthenticationCode(*std::exchange(cipher_, nullptr), input.last(trailerSize));
  return data;
}

void EntryDecryptor::leave(size_t unused, MutableBytes& input) {
  alreadyDecrypted_ = unused;
  input = input.last(unused + crypto::trailerSize(encryption_));
}

}  // namespace zipwright::zip
