#include "codec/zstd/xxh64.h"

#include <bit>

#include "codec/bit_io.h"

namespace zipwright::codec {
namespace {

constexpr uint64_t kPrime1 = 0x9E3779B185EBCA87;
constexpr uint64_t kPrime2 = 0xC2B2AE3D27D4EB4F;
constexpr uint64_t kPrime3 = 0x165667B19E3779F9;
constexpr uint64_t kPrime4 = 0x85EBCA77C2B2AE63;
constexpr uint64_t kPrime5 = 0x27D4EB2F165667C5;
constexpr size_t kStripeSize = 32;

uint64_t mix(uint64_t lane, uint64_t word) { return std::rotl(lane + word * kPrime2, 31) * kPrime1; }

}  // namespace

Xxh64::Xxh64() : lanes_{kPrime1 + kPrime2, kPrime2, 0, 0 - kPrime1} {}

void Xxh64::add(ByteView bytes) {
  size_ += bytes.size();
  if (!partialStripe_.fill(bytes, kStripeSize)) return;
  ByteView completed = partialStripe_.take();
  addStripes(completed);
  addStripes(bytes);
  partialStripe_.fill(bytes, kStripeSize);
}

void Xxh64::addStripes(ByteView& bytes) {
  auto [a, b, c, d] = lanes_;
  const uint8_t* const end = bytes.data() + bytes.size() / kStripeSize * kStripeSize;
  for (const uint8_t* stripe = bytes.data(); stripe != end; stripe += kStripeSize) {
    a = mix(a, loadWord<uint64_t>(stripe));
    b = mix(b, loadWord<uint64_t>(stripe + 8));
    c = mix(c, loadWord<uint64_t>(stripe + 16));
    d = mix(d, loadWord<uint64_t>(stripe + 24));
  }
  lanes_ = {a, b, c, d};
  bytes = bytes.last(bytes.size() % kStripeSize);
}

uint64_t Xxh64::digest() const {
  uint64_t hash = kPrime5;
  if (size_ >= kStripeSize) {
    const auto [a, b, c, d] = lanes_;
    hash = std::rotl(a, 1) + std::rotl(b, 7) + std::rotl(c, 12) + std::rotl(d, 18);
    for (const uint64_t lane : lanes_) hash = (hash ^ mix(0, lane)) * kPrime1 + kPrime4;
  }
  hash += size_;
  ByteView rest = partialStripe_.held();
  for (; rest.size() >= 8; rest = rest.subspan(8)) {
    hash = std::rotl(hash ^ mix(0, loadWord<uint64_t>(rest.data())), 27) * kPrime1 + kPrime4;
  }
  for (; rest.size() >= 4; rest = rest.subspan(4)) {
    hash = std::rotl(hash ^ loadWord<uint32_t>(rest.data()) * kPrime1, 23) * kPrime2 + kPrime3;
  }
  for (const uint8_t byte : rest) hash = std::rotl(hash ^ byte * kPrime5, 11) * kPrime1;
  hash = (hash ^ hash >> 33) * kPrime2;
  hash = (hash ^ hash >> 29) * kPrime3;
  return hash ^ hash >> 32;
}

}  // namespace zipwright::codec
