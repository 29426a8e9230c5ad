#pragma once

// The vector operations of the deflate compressor, each for SSE2 or AVX2, for NEON, and in plain C++.
// Every version gives the same result. `kHasAvx2` comes from runFastest().

#include <utility>

#include "codec/bit_io.h"
#include "codec/deflate/run_fastest.h"

#if defined(ZIPWRIGHT_WITHOUT_SIMD)
// scripts/deflate-simd.sh compares the plain versions with the others.
#elif defined(__SSE2__) || defined(_M_X64)
#include <immintrin.h>
#define ZIPWRIGHT_WITH_SSE2 1
#elif defined(__aarch64__) || defined(_M_ARM64)
#include <arm_neon.h>
#define ZIPWRIGHT_WITH_NEON 1
#endif

namespace zipwright::codec::simd {

// Deflate's window is 2^15 bytes.
constexpr int kWindowBits = 15;

#ifdef ZIPWRIGHT_WITH_SSE2
inline __m128i load16(const void* bytes) { return _mm_loadu_si128(static_cast<const __m128i*>(bytes)); }

inline uint32_t equalMaskOf16(const uint8_t* a, const uint8_t* b) {
  return static_cast<uint32_t>(_mm_movemask_epi8(_mm_cmpeq_epi8(load16(a), load16(b))));
}
#endif

#ifdef ZIPWRIGHT_WITH_NEON
// Clang's intrinsic is a macro that cannot stand in a fold expression.
template <int kIndex>
uint16x8_t withLane(uint16x8_t values, uint16_t value) {
  return vsetq_lane_u16(value, values, kIndex);
}
#endif

#ifdef ZIPWRIGHT_WITH_AVX2
__attribute__((target("avx2"))) inline uint32_t equalMaskWithAvx2(const uint8_t* a, const uint8_t* b) {
  const __m256i equal = _mm256_cmpeq_epi8(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(a)),
                                          _mm256_loadu_si256(reinterpret_cast<const __m256i*>(b)));
  return static_cast<uint32_t>(_mm256_movemask_epi8(equal));
}

__attribute__((target("avx2"))) inline uint32_t nearMaskWithAvx2(const uint32_t* distances) {
  const __m256i excess =
      _mm256_srli_epi32(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(distances)), kWindowBits);
  const __m256i isNear = _mm256_cmpeq_epi32(excess, _mm256_setzero_si256());
  return static_cast<uint32_t>(_mm256_movemask_ps(_mm256_castsi256_ps(isNear)));
}
#endif

// Which of the 32 bytes at one place equal those at another.
class Comparison {
 public:
  static constexpr unsigned kSize = 32;

  template <bool kHasAvx2>
  static ZIPWRIGHT_INLINE Comparison of(const uint8_t* a, const uint8_t* b) {
#ifdef ZIPWRIGHT_WITH_AVX2
    if constexpr (kHasAvx2) return Comparison(equalMaskWithAvx2(a, b));
#endif
#if defined(ZIPWRIGHT_WITH_SSE2)
    return Comparison(equalMaskOf16(a, b) | equalMaskOf16(a + 16, b + 16) << 16);
#elif defined(ZIPWRIGHT_WITH_NEON)
    // The loads separate even bytes from odd. Each pair's results are merged into both halves of one byte,
    // and the narrowing shift keeps one half of each.
    const uint8x16x2_t left = vld2q_u8(a);
    const uint8x16x2_t right = vld2q_u8(b);
    const uint8x16_t pairs =
        vbslq_u8(vdupq_n_u8(0x33), vceqq_u8(left.val[0], right.val[0]), vceqq_u8(left.val[1], right.val[1]));
    return Comparison(vget_lane_u64(vreinterpret_u64_u8(vshrn_n_u16(vreinterpretq_u16_u8(pairs), 4)), 0));
#else
    constexpr uint64_t kLowBits = 0x7F7F7F7F7F7F7F7F;
    uint64_t mask = 0;
    for (unsigned offset = 0; offset < kSize; offset += 8) {
      const uint64_t difference = loadWord<uint64_t>(a + offset) ^ loadWord<uint64_t>(b + offset);
      const uint64_t zeroMarks = ~(((difference & kLowBits) + kLowBits) | difference | kLowBits);
      mask |= (zeroMarks * 0x0002040810204081 >> 56) << offset;
    }
    return Comparison(mask);
#endif
  }

  // How many bytes are equal before the first that differs.
  unsigned equalPrefix() const { return static_cast<unsigned>(std::countr_one(mask_)) / kBitsPerByte; }
  // Bit 0 is set if the first bytes are equal, and bit 1 if the second are.
  unsigned firstTwo() const { return (mask_ >> (kBitsPerByte - 1)) % 4; }
  Comparison withFirstTwoEqual() const { return Comparison(mask_ | ((1U << 2 * kBitsPerByte) - 1)); }

 private:
#ifdef ZIPWRIGHT_WITH_NEON
  // NEON has no instruction that gathers one bit from each byte, and two bits are cheaper than one.
  static constexpr unsigned kBitsPerByte = 2;
#else
  static constexpr unsigned kBitsPerByte = 1;
#endif

  explicit Comparison(uint64_t mask) : mask_(mask) {}

  uint64_t mask_;
};

// How many bytes `a` and `b` share, up to `longest` (at least 32), given the comparison of their first 32.
template <bool kHasAvx2>
ZIPWRIGHT_INLINE unsigned matchLength(const uint8_t* a, const uint8_t* b, Comparison first,
                                      unsigned longest) {
  unsigned length = first.equalPrefix();
  if (length < Comparison::kSize) [[likely]]
    return length;
  for (unsigned more = Comparison::kSize; more == Comparison::kSize && length < longest; length += more) {
    more = Comparison::of<kHasAvx2>(a + length, b + length).equalPrefix();
  }
  return std::min(length, longest);
}

constexpr unsigned kDistancesPerScan = 8;

// The index of the first of eight distances that is below 32,768, or 8 if none is.
template <bool kHasAvx2>
ZIPWRIGHT_INLINE unsigned firstNearDistance(const uint32_t* distances) {
#ifdef ZIPWRIGHT_WITH_AVX2
  if constexpr (kHasAvx2)
    return static_cast<unsigned>(std::countr_zero(nearMaskWithAvx2(distances) | 1U << 8));
#endif
#if defined(ZIPWRIGHT_WITH_SSE2)
  const __m128i excess = _mm_packs_epi32(_mm_srli_epi32(load16(distances), kWindowBits),
                                         _mm_srli_epi32(load16(distances + 4), kWindowBits));
  const auto mask = static_cast<uint32_t>(_mm_movemask_epi8(_mm_cmpeq_epi16(excess, _mm_setzero_si128())));
  return static_cast<unsigned>(std::countr_zero(mask | 1U << 16)) / 2;
#elif defined(ZIPWRIGHT_WITH_NEON)
  const uint16x8_t excess = vqshrn_high_n_u32(vqshrn_n_u32(vld1q_u32(distances), kWindowBits),
                                              vld1q_u32(distances + 4), kWindowBits);
  const uint64_t mask = vget_lane_u64(vreinterpret_u64_u8(vmovn_u16(vceqzq_u16(excess))), 0);
  return static_cast<unsigned>(std::countr_zero(mask)) / 8;
#else
  unsigned index = 0;
  while (index < kDistancesPerScan && distances[index] >> kWindowBits != 0) ++index;
  return index;
#endif
}

// Copies 16 bytes to as many 16-bit values.
inline void widen16(const uint8_t* bytes, uint16_t* out) {
#if defined(ZIPWRIGHT_WITH_SSE2)
  const __m128i narrow = load16(bytes);
  _mm_storeu_si128(reinterpret_cast<__m128i*>(out), _mm_unpacklo_epi8(narrow, _mm_setzero_si128()));
  _mm_storeu_si128(reinterpret_cast<__m128i*>(out + 8), _mm_unpackhi_epi8(narrow, _mm_setzero_si128()));
#elif defined(ZIPWRIGHT_WITH_NEON)
  const uint8x16_t narrow = vld1q_u8(bytes);
  vst1q_u16(out, vmovl_u8(vget_low_u8(narrow)));
  vst1q_u16(out + 8, vmovl_high_u8(narrow));
#else
  std::copy_n(bytes, 16, out);
#endif
}

// Stores valueAt(0) to valueAt(7), called in that order, with one store in place of eight.
template <typename ValueAt>
ZIPWRIGHT_INLINE void storeEight(uint16_t* out, ValueAt valueAt) {
  [&]<int... kIndex>(std::integer_sequence<int, kIndex...> /*indexes*/) {
#if defined(ZIPWRIGHT_WITH_SSE2)
    __m128i values = _mm_setzero_si128();
    ((values = _mm_insert_epi16(values, valueAt(kIndex), kIndex)), ...);
    _mm_storeu_si128(reinterpret_cast<__m128i*>(out), values);
#elif defined(ZIPWRIGHT_WITH_NEON)
    uint16x8_t values = vdupq_n_u16(0);
    ((values = withLane<kIndex>(values, valueAt(kIndex))), ...);
    vst1q_u16(out, values);
#else
    ((out[kIndex] = valueAt(kIndex)), ...);
#endif
  }(std::make_integer_sequence<int, 8>());
}

}  // namespace zipwright::codec::simd
