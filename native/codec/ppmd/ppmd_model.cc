#include "codec/ppmd/ppmd_model.h"

#include <algorithm>
#include <utility>

namespace zipwright::codec::ppmd {
namespace {

constexpr unsigned kCertain = 1 << 14;  // the scale of a binary context's chance of a hit
constexpr unsigned kSlowestShift = 7;   // an estimate moves by at least 1/128 of the way
constexpr unsigned kMaxBinaryCount = 196;
constexpr unsigned kHitBonus = 4;
constexpr uint8_t kAllFlags = Context::kRescaled | Context::kHasHighSymbol | Context::kEndsInHighSymbol;

// Groups numbers into buckets: 0 to 5 have one each, and each later bucket is one wider than the last.
constexpr unsigned bucketEnd(unsigned bucket) {
  return bucket < 5 ? bucket + 1 : 5 + (bucket - 4) * (bucket - 3) / 2;
}

constexpr auto kBucketOf = [] {
  std::array<uint8_t, 257> buckets{};
  uint8_t bucket = 0;
  for (unsigned number = 0; number < buckets.size(); ++number) {
    if (number == bucketEnd(bucket)) ++bucket;
    buckets[number] = bucket;
  }
  return buckets;
}();

constexpr std::array<uint16_t, 8> kInitialMissChances = {0x3CDD, 0x1F3F, 0x59BF, 0x48F3,
                                                         0x64A1, 0x5ABC, 0x6632, 0x6051};
// By sixteenths of the chance that a binary context had when it missed.
constexpr std::array<uint8_t, 16> kFirstEscapeCounts = {25, 14, 9, 7, 5, 5, 4, 4, 4, 3, 3, 3, 2, 2, 2, 2};

}  // namespace

unsigned Model::EscapeEstimate::takeMean() {
  const auto mean = static_cast<uint16_t>(sum >> shift);
  sum -= mean;
  return std::max<unsigned>(mean, 1);
}

void Model::EscapeEstimate::noteHit() {
  if (shift == kSlowestShift || --hitsUntilSlower > 0) return;
  sum = static_cast<uint16_t>(2 * sum);
  hitsUntilSlower = static_cast<uint8_t>(3 << shift);
  ++shift;
}

Model::Model(const Parameters& parameters)
    : tree_(parameters), initialRun_(0 - std::min(parameters.order, 12U) - 1) {
  resetEstimates();
}

void Model::resetEstimates() {
  run_ = initialRun_;
  lastWasConfident_ = false;
  for (unsigned bucket = 0; bucket < hitChances_.size(); ++bucket) {
    auto& row = hitChances_[bucket];
    for (size_t i = 0; i < row.size(); ++i) {
      row[i] = static_cast<uint16_t>(kCertain - kInitialMissChances[i % 8] / (bucketEnd(bucket) + 1));
    }
  }
  for (unsigned row = 0; row < escapeEstimates_.size(); ++row) {
    constexpr uint8_t kFirstShift = 3;
    const unsigned mean = 2 * bucketEnd(row + 3) - 1;
    escapeEstimates_[row].fill({static_cast<uint16_t>(mean << kFirstShift), kFirstShift, 7});
  }
}

uint16_t& Model::hitChanceOf(const Context& context) {
  const unsigned inSuffix = tree_.suffixOf(context).lastIndex;
  const unsigned variety = std::min(inSuffix, 2U) + (inSuffix > 10 ? 1 : 0);
  const unsigned runIsShort = run_ >> 31;
  const unsigned column = (lastWasConfident_ ? 1 : 0) + 2 * variety +
                          (context.flags & kAllFlags & ~Context::kRescaled) + 32 * runIsShort;
  return hitChances_[kBucketOf[std::min(context.only.count - 1U, kMaxBinaryCount - 1)]][column];
}

// Null for a context with every symbol, from which only the end escapes.
Model::EscapeEstimate* Model::escapeEstimateOf(const Context& context) {
  const unsigned lastIndex = context.lastIndex;
  if (lastIndex == 255) return nullptr;
  if (lastIndex == 0) failDamaged();
  const bool wellUsed = context.total() > 11 * (lastIndex + 1);
  const bool suffixHasMany = 2 * lastIndex < tree_.suffixOf(context).lastIndex + excludedCount_ - 1;
  const unsigned column = (wellUsed ? 1 : 0) + (suffixHasMany ? 2 : 0) + (context.flags & kAllFlags);
  return &escapeEstimates_[kBucketOf[lastIndex + 2] - 3][column];
}

int Model::accept(State& found) {
  const uint8_t symbol = found.symbol;
  excludedCount_ = 0;
  if (!tree_.advance(found)) resetEstimates();
  return symbol;
}

int Model::rescaleAndAccept(State& found) {
  return accept(found.count > Tree::kMaxCount ? tree_.rescale(found) : found);
}

int Model::escape(std::span<const State> states) {
  if (excludedCount_ == 0) countMask_.fill(0xFF);
  for (const State& state : states) countMask_[state.symbol] = 0;
  excludedCount_ = static_cast<unsigned>(states.size());
  lastWasConfident_ = false;
  return tree_.escape() ? kEscaped : kEndSymbol;
}

template <typename Coder>
int Model::step(Coder& coder) {
  Context& context = tree_.current();
  if (excludedCount_ > 0) return stepAfterEscape(coder, context);
  return context.isBinary() ? stepBinary(coder, context) : stepFirst(coder, context);
}

template <typename Coder>
int Model::stepBinary(Coder& coder, Context& context) {
  State& state = context.only;
  uint16_t& chance = hitChanceOf(context);
  const unsigned split = chance;
  chance -= static_cast<uint16_t>((split + 32) >> kSlowestShift);
  coder.divide(kCertain);
  if (!coder.chooses(state.symbol, split)) {
    coder.take(split, kCertain);
    tree_.setFirstEscapeCount(kFirstEscapeCounts[chance / (kCertain / 16)]);
    return escape({&state, 1});
  }
  coder.take(0, split);
  chance += kCertain >> kSlowestShift;
  if (state.count < kMaxBinaryCount) ++state.count;
  lastWasConfident_ = true;
  ++run_;
  return accept(state);
}

template <typename Coder>
int Model::stepFirst(Coder& coder, Context& context) {
  const std::span<State> states = tree_.statesOf(context);
  const uint32_t shares = coder.divide(context.total());
  uint32_t end = 0;
  for (State& state : states) {
    const uint32_t begin = std::exchange(end, end + state.count);
    if (!coder.chooses(state.symbol, end)) continue;
    coder.take(begin, end);
    const bool isFirst = &state == states.data();
    lastWasConfident_ = isFirst && 2U * state.count >= context.total();
    if (lastWasConfident_) ++run_;
    context.raise(state, kHitBonus);
    if (isFirst) return rescaleAndAccept(state);
    State& previous = *(&state - 1);
    if (state.count <= previous.count) return accept(state);
    std::swap(state, previous);
    return rescaleAndAccept(previous);
  }
  coder.take(end, shares);
  return escape(states);
}

template <typename Coder>
int Model::stepAfterEscape(Coder& coder, Context& context) {
  const std::span<State> states = tree_.statesOf(context);
  EscapeEstimate* estimate = escapeEstimateOf(context);
  uint32_t total = estimate != nullptr ? estimate->takeMean() : 1;
  for (const State& state : states) total += state.count & countMask_[state.symbol];
  const uint32_t shares = coder.divide(total);

  uint32_t end = 0;
  for (State& state : states) {
    end += state.count & countMask_[state.symbol];
    if (!coder.chooses(state.symbol, end)) continue;
    coder.take(end - state.count, end);
    if (estimate != nullptr) estimate->noteHit();
    run_ = initialRun_;
    context.raise(state, kHitBonus);
    return rescaleAndAccept(state);
  }
  coder.take(end, shares);
  if (estimate != nullptr) estimate->sum += static_cast<uint16_t>(total);
  return escape(states);
}

template int Model::step(RangeEncoder& coder);
template int Model::step(RangeDecoder& coder);

}  // namespace zipwright::codec::ppmd
