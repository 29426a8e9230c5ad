#pragma once

// The encryption of one ZIP entry. On disk it is a header, the encrypted bytes, then a trailer.

#include <memory>
#include <string_view>

#include "base/bytes.h"

namespace zipwright::crypto {

// The AES values are the strengths of WinZip's extra field.
enum class Encryption : uint8_t { None = 0, Aes128 = 1, Aes192 = 2, Aes256 = 3, ZipCrypto = 4 };

size_t headerSize(Encryption encryption);
size_t trailerSize(Encryption encryption);

class EntryCipher {
 public:
  virtual ~EntryCipher() = default;
  // Encrypts or decrypts the next bytes in place. They may be cut anywhere.
  virtual void apply(MutableBytes bytes) = 0;
  // The trailer that belongs to the bytes so far: the authentication code for AES, else nothing.
  virtual Buffer trailer() = 0;
};

// Appends the header, made with fresh random bytes, to `header`. ZipCrypto ends it with `checkByte`.
std::unique_ptr<EntryCipher> beginEncrypting(Encryption encryption, std::string_view password,
                                             uint8_t checkByte, Buffer& header);

// Null when the header shows the password to be wrong. A wrong one can still pass by chance: 1 in 256
// for ZipCrypto and 1 in 65,536 for AES.
std::unique_ptr<EntryCipher> beginDecrypting(Encryption encryption, std::string_view password,
                                             uint8_t checkByte, ByteView header);

// Compares in constant time.
bool sameSecret(ByteView a, ByteView b);

}  // namespace zipwright::crypto
