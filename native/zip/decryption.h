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

// Takes the encryption off an entry's stored bytes: a header, the data, and for AES an authentication code.
// Bytes are decrypted where they lie. For an entry that is not encrypted it changes nothing.
class EntryDecryptor {
 public:
  // `entry` must outlive it.
  EntryDecryptor(const Entry& entry, uint32_t localDosTime, const Password& password);

  // Checks the password, and moves `input` past the header. False until it has been given enough input.
  bool unlock(MutableBytes& input, bool inputEnded);
  // Once unlocked: the data in `input`, decrypted. That leaves out the last few bytes, which are checked as
  // the authentication code when the input has ended. `input` must begin with what `leave` left.
  ByteView decrypt(MutableBytes input, bool inputEnded);
  // Moves `input` past all of that data but its last `unused` bytes.
  void leave(size_t unused, MutableBytes& input);

 private:
  const Entry& entry_;
  crypto::Encryption encryption_;
  uint32_t localDosTime_;
  std::optional<Password> password_;  // until it has been checked
  std::unique_ptr<crypto::EntryCipher> cipher_;
  size_t alreadyDecrypted_ = 0;  // at the front of the next input
};

}  // namespace zipwright::zip
