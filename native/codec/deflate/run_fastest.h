#pragma once

// On x64, compiles a hot loop twice: for every processor, and for those with AVX2 and BMI2, which have wider
// vectors and quicker shifts and bit counts. Both versions give the same result.

#include <type_traits>
#include <utility>

#include "codec/bit_io.h"

#if defined(__x86_64__) && !defined(_MSC_VER) && !defined(ZIPWRIGHT_WITHOUT_SIMD)
#include <cpuid.h>
#define ZIPWRIGHT_PICKS_PROCESSOR 1
// On Windows, GCC does not align the stack for AVX.
#if defined(_WIN32) && !defined(__clang__)
#define ZIPWRIGHT_EXTENSIONS "bmi,bmi2,lzcnt"
#else
#define ZIPWRIGHT_EXTENSIONS "bmi,bmi2,lzcnt,avx2"
#define ZIPWRIGHT_WITH_AVX2 1
#endif
#endif

namespace zipwright::codec {

// Calls step(0) to step(kCount - 1), with no loop.
template <unsigned kCount, typename Step>
ZIPWRIGHT_INLINE void unrolled(Step step) {
  if constexpr (kCount > 0) {
    unrolled<kCount - 1>(step);
    step(kCount - 1);
  }
}

#ifdef ZIPWRIGHT_PICKS_PROCESSOR
// Asks CPUID itself, since __builtin_cpu_supports needs a symbol that Zig's runtime library lacks.
inline bool hasAvx2AndBmi2() {
  static const bool answer = [] {
    unsigned a = 0;
    unsigned b = 0;
    unsigned c = 0;
    unsigned d = 0;
    if (__get_cpuid(1, &a, &b, &c, &d) == 0 || (c & bit_OSXSAVE) == 0) return false;
    // The operating system must save the SSE and AVX registers when it switches threads.
    constexpr unsigned kVectorState = 6;
    __asm__ volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    if ((a & kVectorState) != kVectorState) return false;
    constexpr unsigned kWanted = bit_BMI | bit_BMI2 | bit_AVX2;
    return __get_cpuid_count(7, 0, &a, &b, &c, &d) != 0 && (b & kWanted) == kWanted;
  }();
  return answer;
}

// Clang inlines only the calls written in this function. What `work` calls must be ZIPWRIGHT_INLINE, or
// small.
template <typename Work>
__attribute__((target(ZIPWRIGHT_EXTENSIONS), flatten)) auto runWithAvx2(Work work) {
  if constexpr (std::is_invocable_v<Work>) {
    return work();
  } else {
    return work(std::true_type());
  }
}
#endif

// Runs the version of `work` that suits this processor. `work` may take an argument, which is std::true_type
// in the version for AVX2 and std::false_type in the other.
template <typename Work>
auto runFastest(Work work) {
#ifdef ZIPWRIGHT_PICKS_PROCESSOR
  if (hasAvx2AndBmi2()) return runWithAvx2(work);
#endif
  if constexpr (std::is_invocable_v<Work>) {
    return work();
  } else {
    return work(std::false_type());
  }
}

}  // namespace zipwright::codec
