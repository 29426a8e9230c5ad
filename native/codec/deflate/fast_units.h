#pragma once

// How the fast levels keep a block until it is written: one 16-bit unit for a literal, and two for a match.
// Literals are copied in with one vector operation, and any unit is written with one table look-up.

#include "codec/deflate/deflate_blocks.h"

namespace zipwright::codec {

// Below 256 a literal's byte, below 512 a match's length, and from there on its distance.
using Unit = uint16_t;

constexpr Unit kFirstLengthUnit = 256;
constexpr Unit kFirstDistanceUnit = 512;

constexpr Unit lengthUnit(size_t length) { return static_cast<Unit>(kFirstLengthUnit + length - kMinMatch); }
constexpr Unit distanceUnit(size_t distance) { return static_cast<Unit>(kFirstDistanceUnit + distance - 1); }
constexpr size_t lengthOfUnit(Unit unit) { return size_t{unit} - kFirstLengthUnit + kMinMatch; }
constexpr size_t distanceOfUnit(Unit unit) { return size_t{unit} - kFirstDistanceUnit + 1; }

class UnitContent final : public BlockContent {
 public:
  using Item = Unit;

  explicit UnitContent(std::span<const Unit> units) : units_(units) {}

  SymbolCounts countSymbols() const;
  void put(BitWriter& writer, const EncodingCodes& codes, size_t size) const override;

 private:
  std::span<const Unit> units_;
};

}  // namespace zipwright::codec
