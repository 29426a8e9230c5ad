#include "codec/delta/delta_numbers.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <numeric>

#include "base/little_endian.h"

namespace zipwright::codec::delta {
namespace {

constexpr uint64_t kSignBit = uint64_t{1} << 63;

// Calls `work` with a zero of the unsigned type that has this width.
template <typename Work>
void withWidth(size_t width, Work work) {
  if (width == 1) return work(uint8_t{});
  if (width == 2) return work(uint16_t{});
  if (width == 4) return work(uint32_t{});
  work(uint64_t{});
}

double floatOf(uint64_t bits, const Element& element) {
  if (element.width == sizeof(double)) return std::bit_cast<double>(bits);
  return std::bit_cast<float>(static_cast<uint32_t>(bits));
}

uint64_t scaledBits(uint64_t whole, const Element& element, const Scale& scale) {
  const double value = static_cast<double>(static_cast<int64_t>(whole)) * scale.multiplier / scale.divisor;
  if (element.width == sizeof(double)) return std::bit_cast<uint64_t>(value);
  return std::bit_cast<uint32_t>(static_cast<float>(value));
}

// The whole numbers that give back these floats bit for bit, up to the first float that has none.
Words wholeNumbers(const Words& words, const Element& element, const Scale& scale) {
  Words wholes;
  wholes.reserve(words.size());
  for (const uint64_t bits : words) {
    const double rounded = std::round(floatOf(bits, element) * scale.divisor / scale.multiplier);
    if (std::isnan(rounded) || std::abs(rounded) >= 0x1p63) break;
    const auto whole = static_cast<uint64_t>(static_cast<int64_t>(rounded));
    if (scaledBits(whole, element, scale) != bits) break;
    wholes.push_back(whole);
  }
  return wholes;
}

std::vector<Scale> scalesToTry(const Element& element, std::optional<uint64_t> granularity) {
  if (!granularity) return {Scale{}};
  const auto given = std::bit_cast<double>(*granularity);
  // With more places nearly any float would pass, as a number that is longer than its bits.
  const int mostPlaces = given == 0 && element.width == sizeof(float) ? 6 : 12;
  std::vector<Scale> scales;
  double power = 1;
  for (int places = 0; places <= mostPlaces; ++places, power *= 10) {
    const double digits = std::round(given * power);
    if (given == 0) {
      scales.push_back({1, power});
    } else if (scales.empty() && digits / power == given) {
      scales.push_back({digits, power});
    }
  }
  if (given != 0) scales.insert(scales.end(), {{given, 1}, {1, 1 / given}});
  return scales;
}

// Turns floats into whole numbers if a scale fits them all. `misfit` is how far the best one got.
std::optional<Scale> scaleFloats(Words& words, const Element& element, std::optional<uint64_t> granularity,
                                 size_t& misfit) {
  misfit = 0;
  for (const Scale& scale : scalesToTry(element, granularity)) {
    Words wholes = wholeNumbers(words, element, scale);
    misfit = std::max(misfit, wholes.size());
    if (wholes.size() < words.size()) continue;
    words = std::move(wholes);
    return scale;
  }
  return std::nullopt;
}

size_t firstNonMultiple(const Words& words, bool isSigned, uint64_t step) {
  const auto found = std::find_if(words.begin(), words.end(), [&](uint64_t word) {
    return (isSigned && word >= kSignBit ? 0 - word : word) % step != 0;
  });
  return static_cast<size_t>(found - words.begin());
}

uint64_t smallest(const Words& words, bool isSigned) {
  const uint64_t flip = isSigned ? kSignBit : 0;
  return *std::min_element(words.begin(), words.end(),
                           [&](uint64_t left, uint64_t right) { return (left ^ flip) < (right ^ flip); });
}

uint64_t commonStep(const Words& words, uint64_t base) {
  uint64_t step = 0;
  for (size_t i = 0; i < words.size() && step != 1; ++i) {
    const uint64_t distance = words[i] - base;
    if (step == 0 || distance % step != 0) step = std::gcd(step, distance);
  }
  return std::max<uint64_t>(step, 1);
}

}  // namespace

Words widen(ByteView values, const Element& element) {
  Words words(values.size() / element.width);
  withWidth(element.width, [&](auto zero) {
    const uint64_t sign = element.isSigned ? uint64_t{1} << (8 * sizeof(zero) - 1) : 0;
    const uint8_t* from = values.data();
    for (uint64_t& word : words) {
      word = (loadLittle<decltype(zero)>(from) ^ sign) - sign;
      from += sizeof(zero);
    }
  });
  return words;
}

void narrow(const Words& words, const Element& element, MutableBytes values) {
  withWidth(element.width, [&](auto zero) {
    uint8_t* to = values.data();
    for (const uint64_t word : words) {
      storeLittle(to, static_cast<decltype(zero)>(word));
      to += sizeof(zero);
    }
  });
}

void applyTransform(Transform transform, Words& words) {
  if (transform == Transform::None) return;
  const auto first = words.begin();
  if (transform == Transform::Xor) {
    std::adjacent_difference(first, words.end(), first, std::bit_xor<>());
    return;
  }
  std::adjacent_difference(first, words.end(), first);
  if (transform == Transform::DeltaOfDelta) std::adjacent_difference(first, words.end(), first);
}

void undoTransform(Transform transform, Words& words) {
  if (transform == Transform::None) return;
  const auto first = words.begin();
  if (transform == Transform::Xor) {
    std::partial_sum(first, words.end(), first, std::bit_xor<>());
    return;
  }
  std::partial_sum(first, words.end(), first);
  if (transform == Transform::DeltaOfDelta) std::partial_sum(first, words.end(), first);
}

Factoring factor(Words& words, const Element& element, std::optional<uint64_t> granularity,
                 uint64_t firstIndex) {
  Factoring factoring;
  const uint64_t given = granularity.value_or(0);
  size_t misfit = words.size();
  if (element.isFloat) {
    factoring.scale = scaleFloats(words, element, granularity, misfit);
  } else if (given != 0) {
    misfit = firstNonMultiple(words, element.isSigned, given);
    factoring.step = given;
  }
  if (given != 0 && misfit < words.size()) {
    fail(code::kInvalid, "the granularity would lose data: the value at index " +
                             std::to_string(firstIndex + misfit) + " is not a multiple of it");
  }
  if (!granularity || words.empty()) return factoring;

  const uint64_t base = smallest(words, element.isSigned || factoring.scale.has_value());
  if (given == 0) factoring.step = commonStep(words, base);
  if (factoring.step == 1) return factoring;
  factoring.base = base;
  for (uint64_t& word : words) word = (word - base) / factoring.step;
  return factoring;
}

void unfactor(Words& words, const Element& element, const Factoring& factoring) {
  for (uint64_t& word : words) word = factoring.base + word * factoring.step;
  if (!factoring.scale) return;
  for (uint64_t& word : words) word = scaledBits(word, element, *factoring.scale);
}

}  // namespace zipwright::codec::delta
