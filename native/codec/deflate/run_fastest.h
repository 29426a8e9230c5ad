#pragma once

// Compiles a hot loop twice, and picks by the processor. Both give the same result. Newer ones shift by a
// variable count and count zero bits in one step each, and have wider vectors.

#include <type_traits>

#if defined(__x86_64__) && !defined(_MSC_VER)
#include <cpuid.h>
#define ZIPWRIGHT_PICKS_PROCESSOR 1
// On Windows, GCC does not align the stack for AVX.
#ifdef _WIN32
#define ZIPWRIGHT_NEWER_PROCESSOR "bmi,bmi2,lzcnt"
#else
#define ZIPWRIGHT_NEWER_PROCESSOR "bmi,bmi2,lzcnt,avx2"
// Clang would leave each use of an AVX2 intrinsic as a call.
#ifndef __clang__
#define ZIPWRIGHT_WITH_AVX2 1
#endif
#endif
#endif

namespace zipwright::codec {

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

// Clang flattens only the calls that stand here, so `work` is called directly.
template <typename Work>
__attribute__((target(ZIPWRIGHT_NEWER_PROCESSOR), flatten)) auto runOnNewerProcessor(Work work) {
  if constexpr (std::is_invocable_v<Work>) {
    return work();
  } else {
    return work(std::true_type());
  }
}
#endif

// `work` may take an argument, whose type says whether it runs on a newer processor.
template <typename Work>
auto runFastest(Work work) {
#ifdef ZIPWRIGHT_PICKS_PROCESSOR
  if (hasAvx2AndBmi2()) return runOnNewerProcessor(work);
#endif
  if constexpr (std::is_invocable_v<Work>) {
    return work();
  } else {
    return work(std::false_type());
  }
}

}  // namespace zipwright::codec
