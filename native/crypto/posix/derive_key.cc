// PBKDF2 on libcrypto's SHA-1 block function. A key is derived for every entry, and PKCS5_PBKDF2_HMAC
// spends most of its time copying contexts. Here an iteration is just two blocks, hashed from the states
// that follow HMAC's two pads.

#include <algorithm>
#include <cstring>

#include "crypto/posix/sha1.h"
#include "crypto/primitives.h"

namespace zipwright::crypto {
namespace {

using Digest = std::array<uint8_t, kSha1Size>;

void storeBig(uint8_t* bytes, uint32_t value) {
  const uint8_t ordered[] = {static_cast<uint8_t>(value >> 24), static_cast<uint8_t>(value >> 16),
                             static_cast<uint8_t>(value >> 8), static_cast<uint8_t>(value)};
  std::memcpy(bytes, ordered, sizeof ordered);
}

// The chain of HMACs behind twenty bytes of the key.
class Chain {
 public:
  void begin(ByteView password, ByteView salt, uint32_t number) {
    std::array<uint8_t, 4> suffix{};
    storeBig(suffix.data(), number);
    HmacSha1 hmac(password);
    hmac.update(salt);
    hmac.update(suffix);
    static_cast<Digest&>(sum_) = hmac.code();
    // Every later message is a digest that follows one block, so SHA-1's padding never changes.
    std::copy(sum_.begin(), sum_.end(), block_.begin());
    block_[kSha1Size] = 0x80;
    storeBig(&block_[SHA_CBLOCK - 4], (SHA_CBLOCK + kSha1Size) * 8);
  }

  void restart(const Sha1& pad) { std::memcpy(&hash_.h0, &pad.h0, kSha1Size); }
  void hashBlock() { SHA1_Transform(&hash_, block_.data()); }
  void feedBack() {
    const uint32_t words[] = {hash_.h0, hash_.h1, hash_.h2, hash_.h3, hash_.h4};
    for (size_t i = 0; i < std::size(words); ++i) storeBig(&block_[4 * i], words[i]);
  }
  void addToSum() {
    for (size_t i = 0; i < kSha1Size; ++i) sum_[i] ^= block_[i];
  }
  ByteView sum() const { return sum_; }

 private:
  Sha1 hash_;
  Secret<SHA_CBLOCK> block_{};
  Secret<kSha1Size> sum_{};
};

// Chains are independent, so taking them in step lets the processor overlap their hashing.
void hashInStep(std::span<Chain> chains, const Sha1& pad) {
  for (Chain& chain : chains) chain.restart(pad);
  for (Chain& chain : chains) chain.hashBlock();
  for (Chain& chain : chains) chain.feedBack();
}

}  // namespace

void deriveKey(ByteView password, ByteView salt, unsigned iterations, MutableBytes out) {
  const HmacStart start(password);
  const size_t count = (out.size() + kSha1Size - 1) / kSha1Size;
  const auto storage = std::make_unique<Chain[]>(count);
  const std::span chains(storage.get(), count);
  uint32_t number = 0;
  for (Chain& chain : chains) chain.begin(password, salt, ++number);
  for (unsigned iteration = 1; iteration < iterations; ++iteration) {
    hashInStep(chains, start.inner);
    hashInStep(chains, start.outer);
    for (Chain& chain : chains) chain.addToSum();
  }
  for (const Chain& chain : chains) {
    ByteView sum = chain.sum();
    transfer(sum, out);
  }
}

}  // namespace zipwright::crypto
