#pragma once

// The statistics of PPMd variant I (Dmitry Shkarin, 2002).
//
// A context stands for the last few bytes, and has a state for each symbol seen after them. Its suffix is
// the context one byte shorter; the root stands for no bytes and has all 256 symbols. A state's successor is
// the context that its symbol leads to. Contexts are made only when a string recurs: until then the
// successor points into the text, just after the first occurrence. Every constant is part of the format.

#include <span>

#include "codec/ppmd/ppmd_arena.h"

namespace zipwright::codec::ppmd {

constexpr unsigned kMinOrder = 2;
constexpr unsigned kMaxOrder = 16;

// What happens when the memory is full, numbered as in the header.
enum class Restoration : uint8_t { Restart = 0, CutOff = 1 };

struct Parameters {
  unsigned order;
  uint32_t memorySize;
  Restoration restoration;
};

struct State {
  uint8_t symbol;
  uint8_t count;
  std::array<uint16_t, 2> successorHalves;  // two states share a unit, so half of them are not word-aligned

  Ref successor() const { return successorHalves[0] | Ref{successorHalves[1]} << 16; }
  void setSuccessor(Ref ref) {
    successorHalves = {static_cast<uint16_t>(ref), static_cast<uint16_t>(ref >> 16)};
  }
};

struct Context {
  // The flags take part in choosing an escape estimate. A symbol is high from 0x40 up, as letters are.
  static constexpr uint8_t kRescaled = 4;
  static constexpr uint8_t kHasHighSymbol = 8;
  static constexpr uint8_t kEndsInHighSymbol = 16;
  static uint8_t flagIfHigh(uint8_t symbol, uint8_t flag) { return symbol >= 0x40 ? flag : 0; }

  uint8_t lastIndex;  // one less than the number of states
  uint8_t flags;
  State only;  // in a binary context, one with a single state; the others keep `total` and `list` here
  Ref suffix;

  bool isBinary() const { return lastIndex == 0; }
  unsigned listUnits() const { return lastIndex / 2U + 1; }
  Ref list() const { return only.successor(); }
  void setList(Ref ref) { only.setSuccessor(ref); }
  // The counts of the states, plus one for escaping.
  unsigned total() const { return only.symbol | unsigned{only.count} << 8; }
  void setTotal(unsigned total) {
    only.symbol = static_cast<uint8_t>(total);
    only.count = static_cast<uint8_t>(total >> 8);
  }
  void raise(State& state, unsigned amount) {
    state.count += static_cast<uint8_t>(amount);
    setTotal(total() + amount);
  }
};

static_assert(sizeof(Context) == Arena::kUnitSize && 2 * sizeof(State) == Arena::kUnitSize);

class Tree {
 public:
  static constexpr unsigned kMaxCount = 124;

  explicit Tree(const Parameters& parameters);

  // The context in which the next step is coded.
  Context& current() { return *current_; }
  Context& suffixOf(const Context& context) { return *arena_.at<Context>(context.suffix); }
  // Not for a binary context.
  std::span<State> statesOf(const Context& context) {
    return {arena_.at<State>(context.list()), context.lastIndex + size_t{1}};
  }

  // Moves to the longest suffix that has more symbols. False when there is none.
  bool escape();
  // Halves the counts of the current context. Returns where `found` is now.
  State& rescale(State& found);
  // The escape count for a binary context that gains a second symbol.
  void setFirstEscapeCount(unsigned count) { firstEscapeCount_ = count; }

  // Learns the symbol of `found`, a state of the current context, and moves on to the next symbol's context.
  // False when the tree had to start afresh.
  bool advance(State& found) {
    if (missingOrders_ != 0 || !arena_.isUnit(found.successor())) return learn(found);
    longest_ = current_ = arena_.at<Context>(found.successor());
    return true;
  }

 private:
  State& find(Context& context, uint8_t symbol);
  void makeBinary(Context& context, State state, unsigned count);

  // Growth, in ppmd_tree.cc. A null, zero or false result means that memory ran out.
  void restart();
  bool learn(State& found);
  State* reinforceSuffix(const State& found);
  Ref buildSuccessors(Context* context, State& found, State* inSuffix, bool includeFound);
  uint8_t inheritedCount(Context& parent, uint8_t symbol);
  Ref relinkSuccessors(State& found, State* inSuffix);
  bool addSymbol(Context& context, State found, Ref successor);

  // Recovery from full memory, in ppmd_pruning.cc.
  bool restore(Context* firstUnchanged);
  void recount(Context& context, unsigned oldUnits, bool halve);
  Ref prune(Ref ref, unsigned order);
  void pruneSuccessor(State& state, unsigned order);

  Parameters parameters_;
  Arena arena_;
  Context* longest_ = nullptr;  // where the coding of this symbol began
  Context* current_ = nullptr;
  unsigned missingOrders_ = 0;  // how far the current context falls short of the model's order
  unsigned firstEscapeCount_ = 0;
};

}  // namespace zipwright::codec::ppmd
