#include "codec/deflate/huffman_code.h"

#include <algorithm>

namespace zipwright::codec {
namespace {

// A leaf is its weight above its symbol, so that sorting orders by both.
constexpr unsigned kSymbolBits = 9;
constexpr uint32_t kSymbolMask = (1U << kSymbolBits) - 1;

using Depths = std::array<uint8_t, 2 * kLiteralSymbols>;

// Huffman's algorithm. Merged nodes come out in order of weight, so two queues do for a heap.
Depths depthsOf(std::span<const uint32_t> leaves) {
  std::array<uint32_t, 2 * kLiteralSymbols> weights;
  std::array<uint16_t, 2 * kLiteralSymbols> parents;
  const size_t count = leaves.size();
  for (size_t leaf = 0; leaf < count; ++leaf) weights[leaf] = leaves[leaf] >> kSymbolBits;
  for (size_t leaf = 0, merged = count, next = count; next < 2 * count - 1; ++next) {
    uint32_t weight = 0;
    for (int child = 0; child < 2; ++child) {
      const bool takeLeaf = leaf < count && (merged == next || weights[leaf] <= weights[merged]);
      const size_t node = takeLeaf ? leaf++ : merged++;
      parents[node] = static_cast<uint16_t>(next);
      weight += weights[node];
    }
    weights[next] = weight;
  }
  Depths depths{};
  for (size_t node = 2 * count - 2; node-- > 0;) depths[node] = depths[parents[node]] + 1;
  return depths;
}

}  // namespace

HuffmanCode::HuffmanCode(ByteView lengths) {
  std::array<unsigned, kMaxCodeBits + 1> ofLength{};
  for (const uint8_t length : lengths) ++ofLength[length];
  std::array<unsigned, kMaxCodeBits + 1> next{};
  for (unsigned bits = 1; bits < kMaxCodeBits; ++bits) next[bits + 1] = 2 * (next[bits] + ofLength[bits]);
  for (size_t symbol = 0; symbol < lengths.size(); ++symbol) {
    const uint8_t length = lengths[symbol];
    if (length == 0) continue;
    lengths_[symbol] = length;
    codes_[symbol] = static_cast<uint16_t>(reverseCode(next[length]++, length));
    used_ = symbol + 1;
  }
}

HuffmanCode HuffmanCode::fitting(std::span<const uint32_t> counts, unsigned maxBits) {
  std::array<uint32_t, kLiteralSymbols> storage;
  size_t used = 0;
  for (uint32_t symbol = 0; symbol < counts.size(); ++symbol) {
    storage[used] = counts[symbol] << kSymbolBits | symbol;
    used += counts[symbol] > 0 ? 1 : 0;
  }
  for (uint32_t symbol = 0; used < 2; ++symbol) {
    if (counts[symbol] == 0) storage[used++] = 1U << kSymbolBits | symbol;
  }
  const std::span<uint32_t> leaves(storage.data(), used);
  std::sort(leaves.begin(), leaves.end());
  for (uint32_t floor = 2;; floor *= 2) {
    const Depths depths = depthsOf(leaves);
    if (*std::max_element(depths.begin(), depths.begin() + static_cast<ptrdiff_t>(used)) <= maxBits) {
      std::array<uint8_t, kLiteralSymbols> lengths{};
      for (size_t leaf = 0; leaf < used; ++leaf) lengths[leaves[leaf] & kSymbolMask] = depths[leaf];
      return HuffmanCode(ByteView(lengths).first(counts.size()));
    }
    // Treating the rarest symbols as less rare makes the tree shallower, and keeps the weights in order.
    for (uint32_t& leaf : leaves)
      leaf = std::max(leaf >> kSymbolBits, floor) << kSymbolBits | (leaf & kSymbolMask);
  }
}

size_t HuffmanCode::sizeFor(std::span<const uint32_t> counts) const {
  size_t bits = 0;
  for (size_t symbol = 0; symbol < counts.size(); ++symbol) bits += size_t{counts[symbol]} * lengths_[symbol];
  return bits;
}

}  // namespace zipwright::codec
