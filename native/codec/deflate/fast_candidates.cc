#include "codec/deflate/fast_candidates.h"

#include "codec/deflate/simd.h"

namespace zipwright::codec {
namespace {

constexpr uint32_t kNoCandidate = ~uint32_t{0};

// How many bytes are hashed. A key of 4 finds more matches, but shorter ones, and no smaller a result.
constexpr unsigned kShortKey = 5;
constexpr unsigned kLongKey = 10;

struct Key {
  uint64_t hash;   // its top bits choose the entry
  uint32_t check;  // is added to the position in the entry
};

template <unsigned kSize>
ZIPWRIGHT_INLINE Key keyAt(const uint8_t* bytes) {
  constexpr uint64_t kMultiplier = 0x9E3779B185EBCA87;
  const auto word = loadWord<uint64_t>(bytes);
  if constexpr (kSize < sizeof word) {
    return {word * (kMultiplier << 8 * (sizeof word - kSize)), static_cast<uint32_t>(word)};
  } else {
    const uint64_t hash =
        word * kMultiplier + loadWord<uint64_t>(bytes + kSize - sizeof word) * 0xC2B2AE3D27D4EB4F;
    return {hash, static_cast<uint32_t>(hash >> 24)};
  }
}

}  // namespace

void Candidates::begin(int level, size_t size) {
  level_ = level;
  // Level 1 keeps its table within the fastest cache.
  const unsigned mostBits = level == 1 ? 13 : kMostHashBits;
  // Short input gets small tables, which are quicker to clear.
  hashBits_ = std::min<unsigned>(static_cast<unsigned>(std::bit_width(size)) + 1, mostBits);
  std::fill_n(byShortKey_.begin(), size_t{1} << hashBits_, 0);
  if (usesLongKey()) std::fill_n(byLongKey_.begin(), size_t{1} << hashBits_, 0);
}

template <unsigned kKeySize, unsigned kStride>
void Candidates::lookUp(Table& table, const uint8_t* bytes, size_t position, size_t size, Distances& out) {
  runFastest([=, entries = table.data(), shift = 64 - hashBits_, next = out.data()]() mutable {
    constexpr unsigned kGroup = 8;
    auto at = static_cast<uint32_t>(position);
    for (const uint8_t* const end = bytes + size; bytes < end;
         bytes += kGroup, at += kGroup, next += kGroup / kStride) {
      unrolled<kGroup>([&](unsigned i) {
        const Key key = keyAt<kKeySize>(bytes + i);
        const uint32_t entry = key.check + at + i;
        const uint32_t old = std::exchange(entries[key.hash >> shift], entry);
        if (i % kStride == 0) next[i / kStride] = entry - old;
      });
    }
  });
}

// Prefers the candidate of the long key. Drops that of the short key where the next position has one of the
// long key, which is lazy matching.
void Candidates::preferLongKey(size_t size) {
  ofLongKey_[size] = kNoCandidate;
  runFastest([size, this] {
    const auto isNear = [](uint32_t distance) { return distance < windowSizeOf(DeflateVariant::Deflate); };
    for (size_t i = 0; i < size; ++i) {
      const uint32_t ofShortKey = distances_[i] | (isNear(ofLongKey_[i + 1]) ? kNoCandidate : 0);
      distances_[i] = isNear(ofLongKey_[i]) ? ofLongKey_[i] : ofShortKey;
    }
  });
}

void Candidates::find(const uint8_t* bytes, size_t position, size_t size) {
  if (stride() == 2) {
    lookUp<kShortKey, 2>(byShortKey_, bytes, position, size, distances_);
  } else {
    lookUp<kShortKey, 1>(byShortKey_, bytes, position, size, distances_);
  }
  if (usesLongKey()) {
    lookUp<kLongKey, 1>(byLongKey_, bytes, position, size, ofLongKey_);
    preferLongKey(size);
  }
  std::fill_n(&distances_[(size + stride() - 1) / stride()], 2 * simd::kDistancesPerScan, kNoCandidate);
}

}  // namespace zipwright::codec
