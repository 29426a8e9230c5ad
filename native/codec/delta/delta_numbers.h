#pragma once

// The reversible steps that make a list of numbers small before it is compressed. They work on 64-bit
// words and wrap around, so no difference overflows. docs/formats.md describes each.

#include <optional>
#include <vector>

#include "base/bytes.h"

namespace zipwright::codec::delta {

using Words = std::vector<uint64_t>;

struct Element {
  size_t width = 1;  // 1, 2, 4 or 8 bytes; 4 or 8 for a float
  bool isSigned = false;
  bool isFloat = false;
};

// A float gives its bit pattern.
Words widen(ByteView values, const Element& element);
void narrow(const Words& words, const Element& element, MutableBytes values);

// The numbers of this enumeration are stored in frames.
enum class Transform : uint8_t { None, Delta, DeltaOfDelta, Xor, Last = Xor };

void applyTransform(Transform transform, Words& words);
void undoTransform(Transform transform, Words& words);

// A float is a whole number, times `multiplier`, over `divisor`. The divisor is there because
// 1999 / 100 is 19.99 and 1999 * 0.01 is not.
struct Scale {
  double multiplier = 1;
  double divisor = 1;
};

// A word is `base` plus its quotient times `step`. For floats with a scale, that is the whole number.
struct Factoring {
  uint64_t base = 0;
  uint64_t step = 1;
  std::optional<Scale> scale;
};

// Replaces the words with their quotients. `granularity` is 0 to have one found, and otherwise an
// integer, or for floats the bits of a double; a value that is no multiple of it is EINVAL.
// `firstIndex` is the place of these words in their list, for that message.
Factoring factor(Words& words, const Element& element, std::optional<uint64_t> granularity,
                 uint64_t firstIndex);
void unfactor(Words& words, const Element& element, const Factoring& factoring);

}  // namespace zipwright::codec::delta
