#include "sevenzip/keys.h"

#include <algorithm>

#include "base/little_endian.h"
#include "os/cancel_scope.h"

namespace zipwright::sevenzip {
namespace {

// 7-Zip writes 19, and reads up to 24.
constexpr unsigned kMaxRoundsExponent = 24;
// For all the keys of an archive together, since each block may bring a salt of its own.
constexpr uint64_t kMaxRoundsInAll = uint64_t{1} << 28;
// This exponent means that the salt and the password are the key as they are.
constexpr unsigned kUnhashed = 0x3F;
constexpr uint8_t kHasSalt = 0x80;
constexpr uint8_t kHasIv = 0x40;

AesKey unhashedKey(ByteView salt, ByteView password) {
  AesKey key{};
  MutableBytes room(key);
  transfer(salt, room);
  transfer(password, room);
  return key;
}

// One SHA-256 message, which repeats the salt, the password and the number of the round.
AesKey hashedKey(ByteView salt, ByteView password, uint64_t rounds) {
  struct WipedBuffer : Buffer {
    ~WipedBuffer() { crypto::wipe(span()); }
  } batch;
  const size_t roundSize = salt.size() + password.size() + sizeof(uint64_t);
  const uint64_t batchRounds = std::min<uint64_t>(rounds, 256);
  batch.reserve(static_cast<size_t>(batchRounds) * roundSize);
  for (size_t i = 0; i < batchRounds; ++i) FieldWriter(batch).bytes(salt).bytes(password).u64(0);
  crypto::Sha256 hash;
  for (uint64_t round = 0; round < rounds;) {
    os::CancelScope::check();
    for (size_t end = roundSize; end <= batch.size(); end += roundSize)
      storeLittle(batch.data() + end - sizeof(uint64_t), round++);
    hash.update(batch.view());
  }
  return hash.finish();
}

}  // namespace

// The first byte has the exponent, and a bit each for a salt and an IV. The halves of the second byte are
// added to those bits to give the two lengths.
CipherProperties CipherProperties::parse(ByteView bytes) {
  FieldReader fields(bytes, "the description of the cipher");
  const uint8_t first = fields.u8();
  const unsigned lengths = (first & (kHasSalt | kHasIv)) != 0 ? fields.u8() : 0;
  CipherProperties properties{.roundsExponent = first & kUnhashed};
  properties.salt = asText(fields.bytes(((first & kHasSalt) != 0 ? 1 : 0) + (lengths >> 4)));
  std::ranges::copy(fields.bytes(((first & kHasIv) != 0 ? 1 : 0) + (lengths & 0x0F)), properties.iv.begin());
  if (properties.roundsExponent > kMaxRoundsExponent && properties.roundsExponent != kUnhashed) {
    fail(code::kLimitExceeded, "the key needs 2^" + std::to_string(properties.roundsExponent) +
                                   " rounds of hashing, and the limit is 2^" +
                                   std::to_string(kMaxRoundsExponent));
  }
  return properties;
}

Buffer CipherProperties::encode() const {
  Buffer bytes;
  FieldWriter(bytes).u8(roundsExponent | kHasSalt | kHasIv).u8(0xFF).bytes(asBytes(salt)).bytes(iv);
  return bytes;
}

AesKey Keys::keyFor(const CipherProperties& properties) {
  const ByteView salt = asBytes(properties.salt);
  if (properties.roundsExponent == kUnhashed) return unhashedKey(salt, password_.view());
  const uint64_t rounds = uint64_t{1} << properties.roundsExponent;
  const std::pair name(properties.roundsExponent, properties.salt);
  std::unique_lock lock(mutex_);
  if (const auto found = derived_.find(name); found != derived_.end()) return found->second;
  if (roundsSpent_ + rounds > kMaxRoundsInAll) {
    fail(code::kLimitExceeded, "the archive's keys need more rounds of hashing than the limit of " +
                                   std::to_string(kMaxRoundsInAll));
  }
  // A job may give up its core while it hashes, so it must not hold the lock.
  lock.unlock();
  const AesKey key = hashedKey(salt, password_.view(), rounds);
  lock.lock();
  if (derived_.emplace(name, key).second) roundsSpent_ += rounds;
  return key;
}

}  // namespace zipwright::sevenzip
