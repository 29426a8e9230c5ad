#include "codec/deflate/huffman_code.h"

#include <algorithm>
#include <numeric>

#include "codec/deflate/used_symbols.h"

namespace zipwright::codec {
namespace {

// A leaf is its weight above its symbol.
constexpr unsigned kSymbolBits = 9;
constexpr uint32_t kSymbolMask = (1U << kSymbolBits) - 1;

// A radix sort: comparing would mispredict a branch for nearly every step. Equal weights keep their order.
void sortByWeight(std::span<uint32_t> leaves) {
  constexpr unsigned kDigitBits = 6;
  constexpr unsigned kDigits = 1U << kDigitBits;
  uint32_t anyBits = 0;
  for (const uint32_t leaf : leaves) anyBits |= leaf;
  std::array<uint32_t, kLiteralSymbols> sorted;
  for (unsigned shift = kSymbolBits; shift < 32 && anyBits >> shift != 0; shift += kDigitBits) {
    std::array<uint16_t, kDigits> starts{};
    for (const uint32_t leaf : leaves) ++starts[(leaf >> shift) % kDigits];
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), uint16_t{0});
    for (const uint32_t leaf : leaves) sorted[starts[(leaf >> shift) % kDigits]++] = leaf;
    std::copy_n(sorted.begin(), leaves.size(), leaves.begin());
  }
}

using Depths = std::array<uint8_t, kLiteralSymbols>;

// Huffman's algorithm. Merged nodes come out in order of weight, so two queues do for a heap. The heads of
// both are given a parent at each step, and the one not taken is given another later, which saves a branch.
Depths depthsOf(std::span<const uint32_t> leaves) {
  constexpr uint32_t kEndOfQueue = ~uint32_t{0};
  struct Queue {
    std::array<uint32_t, kLiteralSymbols + 1> weights;
    std::array<uint16_t, kLiteralSymbols + 1> parents;
  };
  Queue ofLeaves;
  Queue ofNodes;
  const size_t count = leaves.size();
  for (size_t leaf = 0; leaf < count; ++leaf) ofLeaves.weights[leaf] = leaves[leaf] >> kSymbolBits;
  ofLeaves.weights[count] = kEndOfQueue;
  for (size_t leaf = 0, node = 0, next = 0; next < count - 1; ++next) {
    ofNodes.weights[next] = kEndOfQueue;
    uint32_t weight = 0;
    for (int child = 0; child < 2; ++child) {
      const auto takesLeaf = static_cast<size_t>(ofLeaves.weights[leaf] <= ofNodes.weights[node]);
      weight += std::min(ofLeaves.weights[leaf], ofNodes.weights[node]);
      ofLeaves.parents[leaf] = ofNodes.parents[node] = static_cast<uint16_t>(next);
      leaf += takesLeaf;
      node += 1 - takesLeaf;
    }
    ofNodes.weights[next] = weight;
  }
  Depths nodeDepths{};
  for (size_t node = count - 2; node-- > 0;) nodeDepths[node] = nodeDepths[ofNodes.parents[node]] + 1;
  Depths depths{};
  for (size_t leaf = 0; leaf < count; ++leaf) depths[leaf] = nodeDepths[ofLeaves.parents[leaf]] + 1;
  return depths;
}

}  // namespace

HuffmanCode::HuffmanCode(ByteView lengths) {
  std::copy(lengths.begin(), lengths.end(), lengths_.begin());
  const UsedSymbols used(lengths);
  std::array<unsigned, kMaxCodeBits + 1> ofLength{};
  for (const uint16_t symbol : used.list()) ++ofLength[lengths[symbol]];
  std::array<unsigned, kMaxCodeBits + 1> next{};
  for (unsigned bits = 1; bits < kMaxCodeBits; ++bits) next[bits + 1] = 2 * (next[bits] + ofLength[bits]);
  for (const uint16_t symbol : used.list()) {
    codes_[symbol] = static_cast<uint16_t>(reverseCode(next[lengths[symbol]]++, lengths[symbol]));
  }
  used_ = used.list().back() + size_t{1};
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
  sortByWeight(leaves);
  for (uint32_t floor = 2;; floor *= 2) {
    const Depths depths = depthsOf(leaves);
    // The lightest leaf is the deepest.
    if (depths[0] <= maxBits) {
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
  uint32_t bits = 0;
  for (size_t symbol = 0; symbol < counts.size(); ++symbol) bits += counts[symbol] * lengths_[symbol];
  return bits;
}

}  // namespace zipwright::codec
