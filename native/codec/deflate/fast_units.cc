#include "codec/deflate/fast_units.h"

#include <numeric>

#include "codec/deflate/run_fastest.h"
#include "codec/free_list.h"

namespace zipwright::codec {
namespace {

constexpr Unit kLastUnit = distanceUnit(windowSizeOf(DeflateVariant::Deflate));

// For every unit, its Huffman code followed by its extra bits.
class UnitCodes {
 public:
  // Leaves out the symbols that have no code, and the distances beyond `largest`.
  ZIPWRIGHT_INLINE void fill(const EncodingCodes& codes, Unit largest) {
    for (unsigned byte = 0; byte < kFirstLengthUnit; ++byte) {
      bits_[byte] = codes.literals.bitsOf(byte);
      counts_[byte] = static_cast<uint8_t>(codes.literals.lengthOf(byte));
    }
    for (unsigned symbol = kFirstLengthSymbol; symbol <= kLastLengthSymbol; ++symbol) {
      const SymbolRange range = lengthRange(symbol, DeflateVariant::Deflate);
      fillRange(lengthUnit(range.base), range.extraBits, codes.literals, symbol);
    }
    for (unsigned symbol = 0; distanceUnit(distanceRange(symbol).base) <= largest; ++symbol) {
      const SymbolRange range = distanceRange(symbol);
      fillRange(distanceUnit(range.base), range.extraBits, codes.distances, symbol);
    }
  }

  BitWriter::Bits of(Unit unit) const { return {bits_[unit], counts_[unit]}; }

  // At most 48 bits, since two distances are never neighbours.
  BitWriter::Bits ofPair(const Unit* pair) const {
    const BitWriter::Bits first = of(pair[0]);
    const BitWriter::Bits second = of(pair[1]);
    return {second.value << first.count | first.value, first.count + second.count};
  }

 private:
  ZIPWRIGHT_INLINE void fillRange(Unit first, unsigned extraBits, const HuffmanCode& code, unsigned symbol) {
    const unsigned length = code.lengthOf(symbol);
    if (length == 0) return;
    const size_t size = size_t{1} << extraBits;
    uint32_t bits = code.bitsOf(symbol);
    for (uint32_t& slot : std::span(&bits_[first], size)) slot = std::exchange(bits, bits + (1U << length));
    std::fill_n(&counts_[first], size, static_cast<uint8_t>(length + extraBits));
  }

  std::array<uint32_t, kLastUnit + 1> bits_;
  std::array<uint8_t, kLastUnit + 1> counts_;
};

struct UnitPairs {
  size_t size() const { return units.size() / 2; }
  const Unit* operator[](size_t index) const { return units.data() + 2 * index; }

  std::span<const Unit> units;
};

// Units are counted in slots. Each has its own up to the distance 512, beyond which every distance symbol
// covers whole runs of 256 distances, and such a run shares a slot.
constexpr Unit kFirstSharedSlot = kFirstDistanceUnit + 512;
constexpr Unit kSlotBias = kFirstSharedSlot - kFirstSharedSlot / 256;
constexpr Unit slotOf(Unit unit) { return std::min(unit, static_cast<Unit>(kSlotBias + unit / 256)); }
using SlotCounts = std::array<uint32_t, slotOf(kLastUnit) + 1>;

ZIPWRIGHT_INLINE void countSlots(std::span<const Unit> units, SlotCounts& counts) {
  std::array<Unit, 1024> slots;
  while (!units.empty()) {
    const size_t size = std::min(units.size(), slots.size());
    for (size_t i = 0; i < size; ++i) slots[i] = slotOf(units[i]);
    size_t next = 0;
    for (; next + 8 <= size; next += 8) {
      unrolled<8>([&](size_t i) { ++counts[slots[next + i]]; });
    }
    for (; next < size; ++next) ++counts[slots[next]];
    units = units.subspan(size);
  }
}

}  // namespace

SymbolCounts UnitContent::countSymbols() const {
  SlotCounts slots{};
  runFastest([&] { countSlots(units_, slots); });
  const auto total = [&](Unit first, unsigned extraBits) {
    const auto last = static_cast<Unit>(first + (1U << extraBits) - 1);
    return std::accumulate(slots.begin() + slotOf(first), slots.begin() + slotOf(last) + 1, uint32_t{0});
  };
  SymbolCounts counts;
  std::copy_n(slots.begin(), kFirstLengthUnit, counts.literals.begin());
  for (unsigned symbol = kFirstLengthSymbol; symbol <= kLastLengthSymbol; ++symbol) {
    const SymbolRange range = lengthRange(symbol, DeflateVariant::Deflate);
    counts.literals[symbol] = total(lengthUnit(range.base), range.extraBits);
  }
  // The range of the last symbol but one would also reach 258, which has a symbol of its own.
  counts.literals[kLastLengthSymbol - 1] -= counts.literals[kLastLengthSymbol];
  for (unsigned symbol = 0; symbol < usableDistanceSymbols(DeflateVariant::Deflate); ++symbol) {
    const SymbolRange range = distanceRange(symbol);
    counts.distances[symbol] = total(distanceUnit(range.base), range.extraBits);
  }
  return counts;
}

void UnitContent::put(BitWriter& writer, const EncodingCodes& codes, size_t size) const {
  static auto& tables = *new FreeList<UnitCodes>;
  const auto loan = tables.borrow();
  UnitCodes* const table = loan.get();
  // The fixed code has every distance, and short blocks are not worth filling them all in for.
  const Unit largest = &codes == &EncodingCodes::fixed() ? std::ranges::max(units_) : kLastUnit;
  runFastest([&] { table->fill(codes, largest); });
  runFastest([&] {
    writer.putEach(UnitPairs{units_}, size, [table](const Unit* pair) { return table->ofPair(pair); });
  });
  if (units_.size() % 2 == 0) return;
  const BitWriter::Bits last = table->of(units_.back());
  writer.put(static_cast<uint32_t>(last.value), last.count);
}

}  // namespace zipwright::codec
