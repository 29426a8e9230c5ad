#pragma once

#include "codec/ppmd/ppmd_range_coder.h"
#include "codec/ppmd/ppmd_tree.h"

namespace zipwright::codec::ppmd {

// The step found nothing in its context, and the next step tries a shorter one.
constexpr int kEscaped = -2;

// Turns the tree's counts into probabilities for a range coder.
class Model {
 public:
  explicit Model(const Parameters& parameters);

  // Codes in one context, with a RangeEncoder or a RangeDecoder. Returns a byte, kEscaped or kEndSymbol.
  template <typename Coder>
  int step(Coder& coder);

 private:
  // A running mean of the escape count among contexts that look alike.
  struct EscapeEstimate {
    uint16_t sum;
    uint8_t shift;
    uint8_t hitsUntilSlower;

    unsigned takeMean();
    void noteHit();
  };

  template <typename Coder>
  int stepBinary(Coder& coder, Context& context);
  template <typename Coder>
  int stepFirst(Coder& coder, Context& context);
  template <typename Coder>
  int stepAfterEscape(Coder& coder, Context& context);

  void resetEstimates();
  uint16_t& hitChanceOf(const Context& context);
  EscapeEstimate* escapeEstimateOf(const Context& context);
  int accept(State& found);
  int rescaleAndAccept(State& found);
  int escape(std::span<const State> states);

  Tree tree_;
  uint32_t initialRun_;
  uint32_t run_ = 0;  // starts below zero after an escape, and rises with each confident hit
  bool lastWasConfident_ = false;
  unsigned excludedCount_ = 0;            // of the symbols that longer contexts have ruled out
  std::array<uint8_t, 256> countMask_{};  // zero for those symbols
  std::array<std::array<uint16_t, 64>, 25> hitChances_{};
  std::array<std::array<EscapeEstimate, 32>, 24> escapeEstimates_{};
};

}  // namespace zipwright::codec::ppmd
