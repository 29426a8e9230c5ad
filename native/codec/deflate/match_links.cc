#include "codec/deflate/match_links.h"

#include "codec/deflate/simd.h"

namespace zipwright::codec {
namespace {

// Positions are linked in whole groups, and hashed a batch at a time in loops that compilers vectorize.
constexpr size_t kGroup = 8;
constexpr size_t kBatch = 1024;
constexpr size_t groupStart(size_t at) { return at / kGroup * kGroup; }
constexpr size_t groupEnd(size_t at) { return groupStart(at + kGroup - 1); }

using Hashes = std::array<uint16_t, kBatch + MatchLinks::kOverread>;

constexpr std::array<uint16_t, 6> kWeights = {0x9E37, 0x6A09, 0xBB67, 0x3C6F, 0xA54F, 0x510F};

// Rounds a count up, which spares a vectorized loop its slow last few elements.
constexpr size_t wholeVectors(size_t count) { return (count + 31) / 32 * 32; }

template <size_t kBytes>
ZIPWRIGHT_INLINE void hashShort(const uint8_t* __restrict input, size_t count, uint16_t* __restrict hashes) {
  for (size_t at = 0; at < wholeVectors(count); ++at) {
    uint16_t hash = 0;
    for (size_t i = 0; i < kBytes; ++i) hash = static_cast<uint16_t>(hash + input[at + i] * kWeights[i]);
    hashes[at] = hash;
  }
}

// Joins each hash with the one `offset` further on, which makes it cover that many more bytes.
ZIPWRIGHT_INLINE void widen(const uint16_t* __restrict hashes, size_t offset, size_t count,
                            uint16_t* __restrict wider) {
  for (size_t at = 0; at < count; ++at) {
    const auto folded = static_cast<uint16_t>(hashes[at] ^ hashes[at] >> 7);
    wider[at] = static_cast<uint16_t>(folded * 0x79B1U + hashes[at + offset]);
  }
}

// Leaves the result in either array, and returns that one.
ZIPWRIGHT_INLINE Hashes& hashLong(const uint8_t* input, size_t count, size_t keySize, Hashes& first,
                                  Hashes& second) {
  constexpr size_t kSeed = 4;
  Hashes* hashes = &first;
  Hashes* spare = &second;
  hashShort<kSeed>(input, count + keySize - kSeed, hashes->data());
  for (size_t covered = kSeed; covered < keySize; std::swap(hashes, spare)) {
    const size_t offset = std::min(covered, keySize - covered);
    covered += offset;
    widen(hashes->data(), offset, count + keySize - covered, spare->data());
  }
  return *hashes;
}

// One kind of link, and the tables that it is kept in.
struct Linker {
  const uint8_t* input;
  unsigned keySize;
  unsigned hashBits;
  uint16_t* latest;
  std::span<uint16_t> earlier;  // a power of two in size

  ZIPWRIGHT_INLINE Hashes& hash(size_t start, size_t count, Hashes& hashes, Hashes& spare) const {
    switch (keySize) {
      case 3:
        hashShort<3>(input + start, count, hashes.data());
        return hashes;
      case 4:
        hashShort<4>(input + start, count, hashes.data());
        return hashes;
      case 6:
        hashShort<6>(input + start, count, hashes.data());
        return hashes;
      default:
        return hashLong(input + start, count, keySize, hashes, spare);
    }
  }

  ZIPWRIGHT_INLINE void linkBatch(size_t start, size_t count) const {
    Hashes first;
    Hashes second;
    Hashes& hashes = hash(start, count, first, second);
    // A smaller table takes the top bits.
    if (hashBits < 16) {
      const auto scale = static_cast<uint16_t>(1U << hashBits);
      for (size_t i = 0; i < count; ++i) hashes[i] = static_cast<uint16_t>(uint32_t{hashes[i]} * scale >> 16);
    }
    // Local copies stay in registers. Members would be loaded again after every store.
    uint16_t* const table = latest;
    const std::span<uint16_t> links = earlier;
    for (size_t i = 0; i < count; i += kGroup) {
      // The number of stores is what bounds the speed of this loop.
      simd::storeEight(&links[(start + i) & (links.size() - 1)], [&](size_t index) {
        return std::exchange(table[hashes[i + index]], static_cast<uint16_t>(start + i + index));
      });
    }
  }

  // Links from `start` to `end`, leaving out what is before `done`. Returns how far is now done.
  size_t extend(size_t done, size_t start, size_t end) const {
    start = std::max(done, groupStart(start));
    end = groupEnd(end);
    runFastest([&] {
      for (size_t at = start; at < end; at += kBatch) linkBatch(at, std::min(kBatch, end - at));
    });
    return std::max(done, end);
  }
};

}  // namespace

void MatchLinks::begin(const uint8_t* input, size_t size) {
  input_ = input;
  end4_ = 0;
  end6_ = 0;
  endLong_ = 0;
  longKeySize_ = 0;
  end3_ = 0;
  hasTokenStarts_ = false;
  // Short input gets small tables, which are quicker to clear.
  hashBits_ = std::min<unsigned>(static_cast<unsigned>(std::bit_width(size)) + 1, kHashBits);
  std::fill_n(latest4_.begin(), size_t{1} << hashBits_, 0);
  std::fill_n(latest6_.begin(), size_t{1} << hashBits_, 0);
  // An empty slot leads to position 0, which may not get linked.
  earlier6_[0] = 0;
  earlierLong_[0] = 0;
}

void MatchLinks::skipTo(size_t start) {
  for (size_t* end : {&end4_, &end6_, &endLong_}) *end = std::max(*end, groupStart(start));
}

void MatchLinks::link6Bytes(size_t start, size_t end) {
  end6_ = Linker{input_, 6, hashBits_, latest6_.data(), earlier6_}.extend(end6_, start, end);
}

void MatchLinks::link4Bytes(size_t start, size_t end) {
  end4_ = Linker{input_, 4, hashBits_, latest4_.data(), earlier4_}.extend(end4_, start, end);
}

void MatchLinks::link3Bytes(size_t start, size_t end) {
  const unsigned bits = std::min(hashBits_, k3ByteHashBits);
  if (end3_ == 0) std::fill_n(latest3_.begin(), size_t{1} << bits, 0);
  end3_ = Linker{input_, 3, bits, latest3_.data(), earlier3_}.extend(end3_, start, end);
}

void MatchLinks::linkLong(unsigned keySize, size_t start, size_t end) {
  if (keySize != longKeySize_) {
    std::fill_n(latestLong_.begin(), size_t{1} << hashBits_, 0);
    longKeySize_ = keySize;
    endLong_ = 0;
  }
  endLong_ =
      Linker{input_, keySize, hashBits_, latestLong_.data(), earlierLong_}.extend(endLong_, start, end);
}

void MatchLinks::beginTokenStarts() {
  if (!std::exchange(hasTokenStarts_, true)) latestTokenStart_.fill(0);
}

unsigned MatchLinks::repetitivePercent(size_t start, size_t end) const {
  constexpr unsigned kOccurrences = 6;
  constexpr size_t kNear = 20 * kKiB;
  // Odd, so as not to fall in step with records of a round size.
  const size_t stride = std::max<size_t>((end - start) / 48, 30) | 1;
  unsigned samples = 0;
  unsigned repetitive = 0;
  for (size_t at = start; at < end; at += stride, ++samples) {
    auto place = static_cast<uint16_t>(at);
    size_t back = 0;
    for (unsigned step = 0; step < kOccurrences; ++step) {
      const uint16_t earlier = earlier6_[place];
      // A link to itself counts as the longest way back.
      back += distanceTo(place - 1U, earlier) + 1;
      place = earlier;
    }
    repetitive += back < std::min(at, kNear) ? 1 : 0;
  }
  return 100 * repetitive / std::max(samples, 1U);
}

}  // namespace zipwright::codec
