#include "crypto/file_cipher.h"

#include <algorithm>
#include <string>

#include "base/error.h"
#include "crypto/counter_mode.h"
#include "crypto/primitives.h"

namespace zipwright::crypto {

// One mode in one direction. Everything works in place.
class FileCipher {
 public:
  virtual ~FileCipher() = default;
  virtual void apply(MutableBytes wholeBlocks) = 0;
  virtual void encryptLast(Buffer& last) = 0;
  // `last` has at least a block, unless the whole file is shorter.
  virtual void decryptLast(Buffer& last) = 0;
};

namespace {

constexpr size_t kChunkSize = 64 * kKiB;
constexpr size_t kUsualGcmIvSize = 12;

[[noreturn]] void failWrongKey(const char* evidence) {
  fail(code::kWrongPassword,
       std::string(evidence) + ": the key or the cipher settings are wrong, or the data is damaged");
}

AesBlock toBlock(ByteView bytes) {
  AesBlock block{};
  std::copy_n(bytes.begin(), block.size(), block.begin());
  return block;
}

class Cbc final : public FileCipher {
 public:
  Cbc(const FileCipherOptions& options, Aes::Direction direction)
      : aes_(Aes::Mode::Cbc, direction, options.key, options.iv), padding_(options.padding) {}

  void apply(MutableBytes wholeBlocks) override { aes_.apply(wholeBlocks); }

  void encryptLast(Buffer& last) override {
    const size_t count = kAesBlockSize - last.size() % kAesBlockSize;
    if (count < kAesBlockSize || paddingHasLength()) fillPadding(last.extend(count));
    aes_.apply(last.span());
  }

  void decryptLast(Buffer& last) override {
    if (last.size() % kAesBlockSize != 0 || (last.empty() && paddingHasLength())) {
      fail(code::kCorrupt, "the data does not end with a whole AES block: it is truncated, or is not CBC");
    }
    aes_.apply(last.span());
    if (paddingHasLength()) last.resize(last.size() - paddingLength(last.view().last(kAesBlockSize)));
  }

 private:
  bool paddingHasLength() const { return padding_ == Padding::Pkcs7 || padding_ == Padding::Fips81; }

  void fillPadding(MutableBytes padding) const {
    const auto length = static_cast<uint8_t>(padding.size());
    if (padding_ == Padding::Fips81 || padding_ == Padding::Random) {
      fillRandom(padding);
      // With the top bit set, padding that stays cannot pass for the start of another compressed stream.
      padding.front() |= 0x80;
      if (padding_ == Padding::Fips81) padding.back() = length;
      return;
    }
    const uint8_t blank = padding_ == Padding::Space ? ' ' : 0;
    std::fill(padding.begin(), padding.end(), padding_ == Padding::Pkcs7 ? length : blank);
  }

  size_t paddingLength(ByteView block) const {
    const size_t length = block.back();
    bool bad = length == 0 || length > block.size();
    if (padding_ == Padding::Pkcs7) {
      for (size_t i = 0; i < block.size(); ++i) bad |= i + length >= block.size() && block[i] != length;
    }
    if (bad) failWrongKey("the padding is not valid");
    return length;
  }

  Aes aes_;
  Padding padding_;
};

class Ctr final : public FileCipher {
 public:
  explicit Ctr(const FileCipherOptions& options)
      : counterMode_(options.key, toBlock(options.iv), CounterMode::ByteOrder::Big) {}

  void apply(MutableBytes wholeBlocks) override { counterMode_.apply(wholeBlocks); }
  void encryptLast(Buffer& last) override { counterMode_.apply(last.span()); }
  void decryptLast(Buffer& last) override { counterMode_.apply(last.span()); }

 private:
  CounterMode counterMode_;
};

class Gcm final : public FileCipher {
 public:
  Gcm(const FileCipherOptions& options, Aes::Direction direction)
      : aes_(Aes::Mode::Gcm, direction, options.key, options.iv) {}

  void apply(MutableBytes wholeBlocks) override {
    count(wholeBlocks.size());
    aes_.apply(wholeBlocks);
  }

  void encryptLast(Buffer& last) override {
    count(last.size());
    const AesBlock tag = aes_.seal(last.span());
    last.append(tag);
  }

  void decryptLast(Buffer& last) override {
    if (last.size() < kAesBlockSize) fail(code::kCorrupt, "the data is too short to hold a GCM tag");
    const AesBlock tag = toBlock(last.view().last(kAesBlockSize));
    last.resize(last.size() - tag.size());
    count(last.size());
    if (!aes_.open(last.span(), tag)) failWrongKey("the GCM tag does not match");
  }

 private:
  // NIST SP 800-38D, 5.2.1.1.
  void count(size_t size) {
    constexpr uint64_t kLongestMessage = (uint64_t{1} << 36) - 32;
    total_ += size;
    if (total_ > kLongestMessage) fail(code::kLimitExceeded, "a GCM message must be shorter than 64 GiB");
  }

  Aes aes_;
  uint64_t total_ = 0;
};

std::unique_ptr<FileCipher> makeCipher(const FileCipherOptions& options, Aes::Direction direction) {
  const size_t keySize = options.key.size();
  if (keySize != 16 && keySize != 24 && keySize != 32) {
    fail(code::kInvalid, "expected an AES key of 16, 24 or 32 bytes, found " + std::to_string(keySize));
  }
  const bool gcm = options.mode == CipherMode::Gcm;
  const size_t ivSize = options.iv.size();
  if (ivSize != kAesBlockSize && !(gcm && ivSize == kUsualGcmIvSize)) {
    fail(code::kInvalid, std::string("expected an IV of ") + (gcm ? "12 or 16" : "16") + " bytes, found " +
                             std::to_string(ivSize));
  }
  if (gcm) return std::make_unique<Gcm>(options, direction);
  if (options.mode == CipherMode::Ctr) return std::make_unique<Ctr>(options);
  return std::make_unique<Cbc>(options, direction);
}

}  // namespace

CipherMode cipherModeNamed(std::string_view name) {
  if (name == "cbc") return CipherMode::Cbc;
  if (name == "ctr") return CipherMode::Ctr;
  if (name == "gcm") return CipherMode::Gcm;
  fail(code::kInvalid, "expected the cipher mode cbc, ctr or gcm, found \"" + std::string(name) + "\"");
}

Padding paddingNumbered(int scheme) {
  if (scheme >= 0 && scheme <= static_cast<int>(Padding::Space)) return static_cast<Padding>(scheme);
  fail(code::kInvalid, "expected a padding scheme from 0 to 4, found " + std::to_string(scheme));
}

EncryptingSink::EncryptingSink(Sink& encrypted, const FileCipherOptions& options)
    : encrypted_(encrypted), cipher_(makeCipher(options, Aes::Direction::Encrypt)) {}

EncryptingSink::~EncryptingSink() = default;

void EncryptingSink::write(ByteView bytes) {
  while (!bytes.empty()) {
    MutableBytes room = pending_.extend(std::min(bytes.size(), kChunkSize - pending_.size()));
    transfer(bytes, room);
    if (pending_.size() < kChunkSize) return;
    cipher_->apply(pending_.span());
    encrypted_.write(pending_.view());
    pending_.clear();
  }
}

void EncryptingSink::finish() {
  cipher_->encryptLast(pending_);
  encrypted_.write(pending_.view());
}

DecryptingSource::DecryptingSource(Source& encrypted, const FileCipherOptions& options)
    : encrypted_(encrypted), cipher_(makeCipher(options, Aes::Direction::Decrypt)) {}

DecryptingSource::~DecryptingSource() = default;

// A block is held back until more follows it, since it may be the padding or the tag.
void DecryptingSource::decryptChunk() {
  chunk_.dropFront(chunk_.size() - heldBack_);
  const size_t count = encrypted_.read(chunk_.extend(kChunkSize));
  if (count == kChunkSize) {
    heldBack_ = kAesBlockSize;
    const MutableBytes ready = chunk_.span().first(chunk_.size() - heldBack_);
    cipher_->apply(ready);
    unread_ = ready;
    return;
  }
  chunk_.resize(heldBack_ + count);
  cipher_->decryptLast(chunk_);
  unread_ = chunk_.view();
  verified_ = true;
}

void DecryptingSource::refill() {
  if (failure_) std::rethrow_exception(failure_);
  unread_ = {};
  try {
    decryptChunk();
  } catch (...) {
    failure_ = std::current_exception();
    throw;
  }
}

size_t DecryptingSource::read(MutableBytes out) {
  size_t count = transfer(unread_, out);
  while (!out.empty() && !verified_) {
    refill();
    count += transfer(unread_, out);
  }
  return count;
}

void DecryptingSource::finish() {
  while (!verified_) refill();
  unread_ = {};
}

}  // namespace zipwright::crypto
