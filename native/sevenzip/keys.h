#pragma once

// 7z's encryption: AES-256 in CBC mode, with a key that is hashed from the password. Nothing says whether a
// key is right, except that the data then decodes.

#include <atomic>
#include <map>
#include <mutex>
#include <string>

#include "crypto/sha256.h"

namespace zipwright::sevenzip {

using AesKey = crypto::Secret<crypto::kSha256Size>;

// The properties of an AES coder.
struct CipherProperties {
  static CipherProperties parse(ByteView bytes);
  // For a salt of a whole AES block.
  Buffer encode() const;

  unsigned roundsExponent = 0;  // the password is hashed 2 to this power times
  std::string salt;
  crypto::AesBlock iv{};
};

// A password, with the keys that have been derived from it. Any thread may call it.
class Keys {
 public:
  // `password` is UTF-16LE.
  explicit Keys(ByteView password) : password_(password) {}
  ~Keys() { crypto::wipe(password_.span()); }

  AesKey keyFor(const CipherProperties& properties);

  // Whether the password has decrypted the header, so that a later failure is damage.
  bool isProven() const { return isProven_; }
  void markProven() { isProven_ = true; }

 private:
  Buffer password_;
  std::mutex mutex_;
  std::map<std::pair<unsigned, std::string>, AesKey> derived_;
  uint64_t roundsSpent_ = 0;
  std::atomic<bool> isProven_ = false;
};

}  // namespace zipwright::sevenzip
