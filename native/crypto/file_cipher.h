#pragma once

// AES over a whole file with the caller's own key. There is no header, and GCM's 16-byte tag comes last,
// so any AES library reads the result.

#include <exception>
#include <memory>

#include "base/io.h"

namespace zipwright::crypto {

enum class CipherMode : uint8_t { Cbc, Ctr, Gcm };

// How CBC fills its last block, numbered as `paddingScheme` is. The last three do not record their
// length, so decryption leaves up to 15 bytes of them after the data.
enum class Padding : uint8_t { Pkcs7 = 0, Fips81 = 1, Random = 2, Nul = 3, Space = 4 };

// Both fail with EINVAL for a value that they do not know. The name is in lower case.
CipherMode cipherModeNamed(std::string_view name);
Padding paddingNumbered(int scheme);

// A key or IV of the wrong length is EINVAL. Neither is used after construction.
struct FileCipherOptions {
  CipherMode mode = CipherMode::Cbc;
  Padding padding = Padding::Pkcs7;
  ByteView key;  // 16, 24 or 32 bytes
  ByteView iv;   // 16 bytes; GCM also takes 12, its usual length
};

class FileCipher;

class EncryptingSink final : public Sink {
 public:
  EncryptingSink(Sink& encrypted, const FileCipherOptions& options);
  ~EncryptingSink() override;

  void write(ByteView bytes) override;
  // Writes the last bytes, with the padding or the tag.
  void finish();

 private:
  Sink& encrypted_;
  std::unique_ptr<FileCipher> cipher_;
  Buffer pending_;
};

// Bad padding or a bad tag is WRONG_PASSWORD, and a length that the mode cannot produce is CORRUPT. Only
// GCM notices every wrong key and all damage.
class DecryptingSource final : public Source {
 public:
  DecryptingSource(Source& encrypted, const FileCipherOptions& options);
  ~DecryptingSource() override;

  size_t read(MutableBytes out) override;
  // Skips to the end and verifies it, for a reader that stopped earlier, as a decompressor may.
  // After a failed read, it throws the same failure.
  void finish();

 private:
  void refill();
  void decryptChunk();

  Source& encrypted_;
  std::unique_ptr<FileCipher> cipher_;
  Buffer chunk_;  // decrypted bytes, then `heldBack_` that are not decrypted yet
  size_t heldBack_ = 0;
  ByteView unread_;
  bool verified_ = false;
  std::exception_ptr failure_;
};

}  // namespace zipwright::crypto
