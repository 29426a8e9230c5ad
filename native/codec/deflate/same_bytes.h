#pragma once

// Compares 32 bytes at a time. `kIsNewer` comes from runFastest().

#include "codec/bit_io.h"
#include "codec/deflate/run_fastest.h"

#if defined(__SSE2__) || defined(_M_X64)
#include <immintrin.h>
#endif

namespace zipwright::codec {

constexpr unsigned kLanes = 32;

#ifdef ZIPWRIGHT_WITH_AVX2
__attribute__((target("avx2"))) inline uint32_t sameBytesWithAvx2(const uint8_t* a, const uint8_t* b) {
  const __m256i same = _mm256_cmpeq_epi8(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(a)),
                                         _mm256_loadu_si256(reinterpret_cast<const __m256i*>(b)));
  return static_cast<uint32_t>(_mm256_movemask_epi8(same));
}
#endif

// Bit i is set when the two have the same byte i.
template <bool kIsNewer>
inline uint64_t sameBytes(const uint8_t* a, const uint8_t* b) {
#ifdef ZIPWRIGHT_WITH_AVX2
  if constexpr (kIsNewer) return sameBytesWithAvx2(a, b);
#endif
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
template <bool kIsNewer>
inline unsigned runEnd(const uint8_t* a, const uint8_t* b, uint64_t same, unsigned longest) {
  auto end = static_cast<unsigned>(std::countr_one(same));
  if (end < kLanes) [[likely]]
    return end;
  for (unsigned more = kLanes; more == kLanes && end < longest; end += more) {
    more = static_cast<unsigned>(std::countr_one(sameBytes<kIsNewer>(a + end, b + end)));
  }
  return std::min(end, longest);
}

}  // namespace zipwright::codec
