#pragma once

// Compiles a hot loop twice, and picks by the processor. Both give the same result. Newer ones shift by a
// variable count and count zero bits in one step each, and have wider vectors.

#include <type_traits>

#if defined(__x86_64__) && !defined(_MSC_VER)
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
  if (__builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("avx2")) {
    return runOnNewerProcessor(work);
  }
#endif
  if constexpr (std::is_invocable_v<Work>) {
    return work();
  } else {
    return work(std::false_type());
  }
}

}  // namespace zipwright::codec
