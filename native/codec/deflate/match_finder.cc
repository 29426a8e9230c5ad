#include "codec/deflate/match_finder.h"

#include "codec/bit_io.h"

#if defined(__SSE2__) || defined(_M_X64)
#include <emmintrin.h>
#endif

namespace zipwright::codec {
namespace {

// How far past a stretch the parse may look, and so how far the links and the padding reach.
constexpr size_t kLookAhead = 288;
constexpr size_t kPadding = kLookAhead + 64;
constexpr unsigned kMostImprovements = 4;
// Beyond this, the distance of a 3-byte match costs more than its literals.
constexpr unsigned kFarthestTriple = 4096;
// Estimates in bits: what one more matched byte saves, and what putting a match off by a byte costs.
constexpr int kByteWorth = 4;
constexpr int kSkipCost = 6;

constexpr unsigned kLanes = 32;

// Bit i is set when the two have the same byte i.
inline uint64_t sameBytes(const uint8_t* a, const uint8_t* b) {
#if defined(__SSE2__) || defined(_M_X64)
  const auto half = [&](size_t offset) {
    const auto load = [&](const uint8_t* bytes) {
      return _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes + offset));
    };
    return static_cast<uint32_t>(_mm_movemask_epi8(_mm_cmpeq_epi8(load(a), load(b))));
  };
  return half(0) | half(16) << 16;
#else
  constexpr uint64_t kLowBits = 0x7F7F7F7F7F7F7F7F;
  uint64_t same = 0;
  for (unsigned offset = 0; offset < kLanes; offset += 8) {
    const uint64_t difference = loadWord<uint64_t>(a + offset) ^ loadWord<uint64_t>(b + offset);
    const uint64_t zeroMarks = ~(((difference & kLowBits) + kLowBits) | difference | kLowBits);
    same |= (zeroMarks * 0x0002040810204081 >> 56) << offset;
  }
  return same;
#endif
}

// Where the run of equal bytes ends, given `same` for the first lanes.
inline unsigned runEnd(const uint8_t* a, const uint8_t* b, uint64_t same, unsigned longest) {
  auto end = static_cast<unsigned>(std::countr_one(same));
  if (end < kLanes) [[likely]]
    return end;
  for (unsigned more = kLanes; more == kLanes && end < longest; end += more) {
    more = static_cast<unsigned>(std::countr_one(sameBytes(a + end, b + end)));
  }
  return std::min(end, longest);
}

template <unsigned kBytes, size_t kSlots, size_t kLinks>
void link(const uint8_t* input, size_t start, size_t end, unsigned mask, std::array<uint16_t, kSlots>& latest,
          std::array<uint16_t, kLinks>& earlier) {
  constexpr uint64_t kMultiplier = uint64_t{0x9E3779B185EBCA87} << (64 - 8 * kBytes);
  constexpr int kShift = 64 - std::countr_zero(kSlots);
  // `start` and `end` are multiples of 4, which lets the compiler unroll the inner loop.
  for (size_t group = start; group < end; group += 4) {
    uint16_t* const links = &earlier[group % kLinks];
    for (size_t i = 0; i < 4; ++i) {
      uint16_t& slot = latest[(loadWord<uint64_t>(input + group + i) * kMultiplier >> kShift) & mask];
      links[i] = slot;
      slot = static_cast<uint16_t>(group + i);
    }
  }
}

inline unsigned distanceTo(size_t at, uint16_t earlier) { return static_cast<uint16_t>(at - earlier); }

// A link that is out of reach becomes the previous byte, which is always safe to compare with.
// Arithmetic, since compilers turn a condition here into a branch that cannot be predicted.
inline unsigned orPrevious(unsigned distance, unsigned reach) {
  return 1 + ((distance - 1) & (0U - static_cast<unsigned>(distance - 1 < reach)));
}

inline int bitsOf(unsigned distance) { return static_cast<int>(std::bit_width(distance | 1)); }

// The fewer kinds of byte there are, the cheaper literals come, and the longer a match must be to pay.
unsigned shortestWorthwhile(ByteView stretch, size_t inputSize) {
  if (inputSize < 4 * kKiB) return kMinMatch;
  std::array<uint8_t, 256> seen{};
  for (size_t at = 0; at < stretch.size(); at += 7) seen[stretch[at]] = 1;
  unsigned kinds = 0;
  for (const uint8_t mark : seen) kinds += mark;
  return kinds > 96 || seen[0] != 0 ? kMinMatch : kinds > 20 ? 4 : kinds > 8 ? 5 : 7;
}

}  // namespace

void MatchFinder::begin(ByteView input, DeflateVariant variant, SearchDepth depth) {
  padded_.clear();
  padded_.reserve(input.size() + kPadding);
  padded_.append(input);
  std::memset(padded_.extend(kPadding).data(), 0, kPadding);
  size_ = input.size();
  position_ = 0;
  linked_ = 0;
  depth_ = depth;
  window_ = static_cast<unsigned>(std::min<size_t>(windowSizeOf(variant), 0xFFFF));
  // The two variants read the symbol for 258 differently, so Deflate64 does without it.
  longest_ = variant == DeflateVariant::Deflate ? 258 : 257;
  // Short input gets a small table, which is quicker to clear.
  const size_t slots = std::min(std::bit_ceil(4 * size_ + 1), latest4_.size());
  hashMask_ = static_cast<unsigned>(slots - 1);
  std::fill_n(latest3_.begin(), std::min(slots, latest3_.size()), 0);
  std::fill_n(latest4_.begin(), slots, 0);
  std::fill_n(latest6_.begin(), slots, 0);
}

void MatchFinder::linkUpTo(size_t end, bool withTriples) {
  end = (end + 3) / 4 * 4;
  if (withTriples)
    link<3>(padded_.data(), position_ / 4 * 4, (end - kLookAhead + 3) / 4 * 4, hashMask_, latest3_,
            earlier3_);
  link<4>(padded_.data(), linked_, end, hashMask_, latest4_, earlier4_);
  link<6>(padded_.data(), linked_, end, hashMask_, latest6_, earlier6_);
  linked_ = end;
}

inline MatchFinder::Match MatchFinder::firstMatch(size_t at, unsigned nearest, unsigned reach) const {
  const uint8_t* const here = padded_.data() + at;
  // Longer ranks higher, then nearer.
  const auto rank = [&](unsigned distance) {
    return runEnd(here, here - distance, sameBytes(here, here - distance), longest_) << 16 |
           (0xFFFF - distance);
  };
  unsigned best = rank(nearest);
  auto place = static_cast<uint16_t>(at);
  for (unsigned step = 0; step < depth_.first; ++step) {
    place = earlier6_[place];
    const unsigned distance = distanceTo(at, place);
    if (distance - 1 >= reach) break;
    best = std::max(best, rank(distance));
  }
  return {0, best >> 16, 0xFFFF - (best & 0xFFFF)};
}

inline bool MatchFinder::improve(size_t at, unsigned reach, Match& match) const {
  const uint8_t* const here = padded_.data() + at;
  // A rank packs the score above the whole of the match, so the best is found without a branch.
  const auto rank = [](unsigned skipped, unsigned end, unsigned distance) {
    const int score =
        kByteWorth * static_cast<int>(end) - kSkipCost * static_cast<int>(skipped) - bitsOf(distance) + 32;
    return static_cast<uint64_t>(score) << 32 | end << 18 | skipped << 16 | distance;
  };
  const uint64_t toBeat = rank(0, match.length, match.distance) | 0xFFFFFFFF;
  uint64_t best = toBeat;
  const auto consider = [&](unsigned distance) {
    const uint64_t same = sameBytes(here, here - distance);
    // By the first two lanes: 2 unless the second is equal, 1 unless the first is too.
    const unsigned skipped = 0b00'01'10'10U >> 2 * (same & 3) & 3;
    best = std::max(best, rank(skipped, runEnd(here, here - distance, same | 3, longest_), distance));
  };

  consider(orPrevious(distanceTo(at + 1, earlier4_[(at + 1) % earlier4_.size()]), reach));
  const size_t tail = at + std::max(match.length, 5U) - 4;
  auto place = static_cast<uint16_t>(tail);
  for (unsigned step = 0; step < depth_.further; ++step) {
    place = earlier6_[place];
    const unsigned distance = distanceTo(tail, place);
    if (distance - 1 >= reach) break;
    consider(distance);
  }
  if (best == toBeat) return false;
  const auto packed = static_cast<uint32_t>(best);
  const unsigned skipped = packed >> 16 & 3;
  const Match found = {skipped, (packed >> 18) - skipped, packed & 0xFFFF};
  if (found.length < kMinMatch) return false;
  match = found;
  return true;
}

template <bool kWithTriples>
Token* MatchFinder::parse(Token* out, size_t end, unsigned shortest) {
  const uint8_t* const input = padded_.data();
  size_t at = position_;
  if (at == 0) *out++ = Token::literal(input[at++]);
  while (at < end) {
    const auto reach = static_cast<unsigned>(std::min<size_t>(at, window_));
    const auto next = loadWord<uint32_t>(input + at);
    const unsigned nearest = orPrevious(distanceTo(at, earlier4_[at % earlier4_.size()]), reach);
    Match match{};
    if (next == loadWord<uint32_t>(input + at - nearest)) {
      match = firstMatch(at, nearest, reach);
    } else if constexpr (kWithTriples) {
      const unsigned distance =
          orPrevious(distanceTo(at, earlier3_[at % earlier3_.size()]), std::min(reach, kFarthestTriple));
      if ((next ^ loadWord<uint32_t>(input + at - distance)) << 8 == 0) match = {0, kMinMatch, distance};
    }
    if (match.length < shortest) {
      *out++ = Token::literal(input[at++]);
      continue;
    }
    for (unsigned round = 0;
         round < kMostImprovements && match.length < longest_ && improve(at, reach, match); ++round) {
      out[0] = Token::literal(input[at]);
      out[1] = Token::literal(input[at + 1]);
      out += match.skipped;
      at += match.skipped;
    }
    if (at + match.length > size_) [[unlikely]]
      return finishInPadding(out, at, match);
    *out++ = Token::match(match.length, match.distance);
    at += match.length;
  }
  position_ = at;
  return out;
}

// The last match ran on into the padding, and may even begin there.
Token* MatchFinder::finishInPadding(Token* out, size_t at, Match match) {
  position_ = size_;
  if (at >= size_) return out - (at - size_);
  if (size_ - at >= kMinMatch) {
    *out = Token::match(static_cast<unsigned>(size_ - at), match.distance);
    return out + 1;
  }
  for (; at < size_; ++at) *out++ = Token::literal(padded_.data()[at]);
  return out;
}

Token* MatchFinder::parseStretch(Token* out) {
  const size_t end = std::min(position_ + kStretchSize, size_);
  const unsigned shortest = shortestWorthwhile(padded_.view().subspan(position_, end - position_), size_);
  linkUpTo(end + kLookAhead, shortest == kMinMatch);
  return shortest == kMinMatch ? parse<true>(out, end, kMinMatch) : parse<false>(out, end, shortest);
}

}  // namespace zipwright::codec
