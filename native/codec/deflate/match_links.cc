#include "codec/deflate/match_links.h"

#include "codec/deflate/run_fastest.h"

#if defined(__SSE2__) || defined(_M_X64)
#include <emmintrin.h>
#endif

namespace zipwright::codec {
namespace {

// Positions are linked in whole groups, and hashed a batch at a time in loops that compilers vectorize.
constexpr size_t kGroup = 8;
constexpr size_t kBatch = 1024;
constexpr size_t groupStart(size_t at) { return at / kGroup * kGroup; }
constexpr size_t groupEnd(size_t at) { return groupStart(at + kGroup - 1); }

using Hashes = std::array<uint16_t, kBatch + MatchLinks::kOverread>;

constexpr std::array<uint16_t, 6> kWeights = {0x9E37, 0x6A09, 0xBB67, 0x3C6F, 0xA54F, 0x510F};

// Whole vectors are quicker than a remainder.
constexpr size_t wholeVectors(size_t count) { return (count + 31) / 32 * 32; }

template <size_t kBytes>
void hashShort(const uint8_t* __restrict input, size_t count, uint16_t* __restrict hashes) {
  for (size_t at = 0; at < wholeVectors(count); ++at) {
    uint16_t hash = 0;
    for (size_t i = 0; i < kBytes; ++i) hash = static_cast<uint16_t>(hash + input[at + i] * kWeights[i]);
    hashes[at] = hash;
  }
}

// Joins each hash with the one `offset` further on, which makes it cover that many more bytes.
void widen(const uint16_t* __restrict hashes, size_t offset, size_t count, uint16_t* __restrict wider) {
  for (size_t at = 0; at < count; ++at) {
    const auto folded = static_cast<uint16_t>(hashes[at] ^ hashes[at] >> 7);
    wider[at] = static_cast<uint16_t>(folded * 0x79B1U + hashes[at + offset]);
  }
}

// Leaves the result in either array, and returns that one.
Hashes& hashLong(const uint8_t* input, size_t count, size_t keySize, Hashes& first, Hashes& second) {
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

// Storing is what bounds the speed, so where it is cheap a group's links are gathered and stored at once.
template <int... kIndex>
void linkGroup(size_t group, const uint16_t* hashes, uint16_t* latest, uint16_t* earlier,
               std::integer_sequence<int, kIndex...> /*indexes*/) {
#if defined(__SSE2__) || defined(_M_X64)
  __m128i links = _mm_setzero_si128();
  size_t hash = 0;
  ((hash = hashes[kIndex], links = _mm_insert_epi16(links, latest[hash], kIndex),
    latest[hash] = static_cast<uint16_t>(group + kIndex)),
   ...);
  _mm_storeu_si128(reinterpret_cast<__m128i*>(earlier), links);
#else
  ((earlier[kIndex] = std::exchange(latest[hashes[kIndex]], static_cast<uint16_t>(group + kIndex))), ...);
#endif
}

// One kind of link, and the tables that it is kept in.
struct Linking {
  const uint8_t* input;
  unsigned keySize;
  unsigned hashBits;
  uint16_t* latest;
  std::span<uint16_t> earlier;  // a power of two in size

  Hashes& hash(size_t start, size_t count, Hashes& hashes, Hashes& spare) const {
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

  void linkBatch(size_t start, size_t count) const {
    Hashes first;
    Hashes second;
    Hashes& hashes = hash(start, count, first, second);
    // A smaller table takes the top bits.
    if (hashBits < 16) {
      const auto scale = static_cast<uint16_t>(1U << hashBits);
      for (size_t i = 0; i < count; ++i) hashes[i] = static_cast<uint16_t>(uint32_t{hashes[i]} * scale >> 16);
    }
    // Copies, since a store of links could change anything that has an address.
    uint16_t* const table = latest;
    const std::span<uint16_t> links = earlier;
    for (size_t i = 0; i < count; i += kGroup) {
      linkGroup(start + i, &hashes[i], table, &links[(start + i) & (links.size() - 1)],
                std::make_integer_sequence<int, kGroup>());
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
  quadsEnd_ = 0;
  sixesEnd_ = 0;
  longEnd_ = 0;
  longKeySize_ = 0;
  triplesEnd_ = 0;
  hasStops_ = false;
  // Short input gets small tables, which are quicker to clear.
  hashBits_ = std::min<unsigned>(static_cast<unsigned>(std::bit_width(size)) + 1, kHashBits);
  std::fill_n(latest4_.begin(), size_t{1} << hashBits_, 0);
  std::fill_n(latest6_.begin(), size_t{1} << hashBits_, 0);
  // An empty slot leads to position 0, which may not get linked.
  earlier6_[0] = 0;
  earlierLong_[0] = 0;
}

void MatchLinks::skipTo(size_t start) {
  for (size_t* end : {&quadsEnd_, &sixesEnd_, &longEnd_}) *end = std::max(*end, groupStart(start));
}

void MatchLinks::linkSixes(size_t start, size_t end) {
  sixesEnd_ = Linking{input_, 6, hashBits_, latest6_.data(), earlier6_}.extend(sixesEnd_, start, end);
}

void MatchLinks::linkQuads(size_t start, size_t end) {
  quadsEnd_ = Linking{input_, 4, hashBits_, latest4_.data(), earlier4_}.extend(quadsEnd_, start, end);
}

void MatchLinks::linkTriples(size_t start, size_t end) {
  const unsigned bits = std::min(hashBits_, kTripleHashBits);
  if (triplesEnd_ == 0) std::fill_n(latest3_.begin(), size_t{1} << bits, 0);
  triplesEnd_ = Linking{input_, 3, bits, latest3_.data(), earlier3_}.extend(triplesEnd_, start, end);
}

void MatchLinks::linkLong(unsigned keySize, size_t start, size_t end) {
  if (keySize != longKeySize_) {
    std::fill_n(latestLong_.begin(), size_t{1} << hashBits_, 0);
    longKeySize_ = keySize;
    longEnd_ = 0;
  }
  longEnd_ =
      Linking{input_, keySize, hashBits_, latestLong_.data(), earlierLong_}.extend(longEnd_, start, end);
}

void MatchLinks::beginStops() {
  if (!std::exchange(hasStops_, true)) latestStop_.fill(0);
}

unsigned MatchLinks::crowding(size_t start, size_t end) const {
  constexpr unsigned kOccurrences = 6;
  constexpr size_t kNear = 20 * kKiB;
  // Odd, so as not to fall in step with records of a round size.
  const size_t stride = std::max<size_t>((end - start) / 48, 30) | 1;
  unsigned samples = 0;
  unsigned crowded = 0;
  for (size_t at = start; at < end; at += stride, ++samples) {
    auto place = static_cast<uint16_t>(at);
    size_t back = 0;
    for (unsigned step = 0; step < kOccurrences; ++step) {
      const uint16_t earlier = earlier6_[place];
      // A link to itself counts as the longest way back.
      back += distanceTo(place - 1U, earlier) + 1;
      place = earlier;
    }
    crowded += back < std::min(at, kNear) ? 1 : 0;
  }
  return 100 * crowded / std::max(samples, 1U);
}

}  // namespace zipwright::codec
