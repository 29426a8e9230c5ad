// What the tree does when its memory is full.

#include <utility>

#include "codec/ppmd/ppmd_tree.h"

namespace zipwright::codec::ppmd {
namespace {

// The count of a state that has lost all of its neighbours, on a binary context's scale.
unsigned countWhenAlone(const State& state) { return (state.count + 11U) / 8; }

}  // namespace

// The symbol has been added to the contexts longer than `firstUnchanged`. Returns false after a restart.
bool Tree::restore(Context* firstUnchanged) {
  arena_.clearText();
  Context* context = longest_;
  for (; context != firstUnchanged; context = &suffixOf(*context)) {
    const unsigned oldUnits = context->listUnits();
    const Ref list = context->list();
    if (--context->lastIndex > 0) {
      recount(*context, oldUnits, false);
      continue;
    }
    const State first = *arena_.at<State>(list);
    makeBinary(*context, first, countWhenAlone(first));
    arena_.releaseUnitToText(list);
  }
  // The contexts that did not get the symbol still remember having escaped.
  for (; context != current_; context = &suffixOf(*context)) {
    if (context->isBinary()) {
      context->only.count -= context->only.count / 2;
      continue;
    }
    context->setTotal(context->total() + 4);
    if (context->total() > 128 + 4U * context->lastIndex) recount(*context, context->listUnits(), true);
  }

  if (parameters_.restoration == Restoration::Restart || arena_.usedSize() < arena_.size() / 2) {
    restart();
    return false;
  }
  while (context->suffix != 0) context = &suffixOf(*context);
  longest_ = current_ = context;
  do {
    prune(arena_.refOf(context), 0);
    arena_.giveFreeBlocksToText();
  } while (arena_.usedSize() > arena_.size() / 4 * 3);
  arena_.mergeAtNextShortage();
  missingOrders_ = parameters_.order;
  return true;
}

// Tidies a context that may have lost states. Their counts pass to the escape.
void Tree::recount(Context& context, unsigned oldUnits, bool halve) {
  context.setList(arena_.shrink(context.list(), oldUnits, context.listUnits()));
  // The range coder cannot divide a larger total.
  halve = halve || context.total() >= 1U << 15;
  const auto scaled = [halve](unsigned count) { return halve ? (count + 1) / 2 : count; };

  context.flags &= halve ? Context::kEndsInHighSymbol | Context::kRescaled : Context::kEndsInHighSymbol;
  unsigned escapeCount = context.total();
  unsigned sum = 0;
  for (State& state : statesOf(context)) {
    escapeCount -= state.count;
    state.count = static_cast<uint8_t>(scaled(state.count));
    sum += state.count;
    context.flags |= Context::flagIfHigh(state.symbol, Context::kHasHighSymbol);
  }
  context.setTotal(sum + scaled(escapeCount));
}

void Tree::pruneSuccessor(State& state, unsigned order) {
  state.setSuccessor(order < parameters_.order ? prune(state.successor(), order + 1) : 0);
}

// Drops the states that lead to no context, here and below. Returns `ref`, or zero if nothing is left of it.
Ref Tree::prune(Ref ref, unsigned order) {
  Context& context = *arena_.at<Context>(ref);
  if (context.isBinary()) {
    // A short context outlives its successor by one round.
    constexpr unsigned kLongestSpared = 9;
    if (arena_.isUnit(context.only.successor())) {
      pruneSuccessor(context.only, order);
      if (context.only.successor() != 0 || order <= kLongestSpared) return ref;
    }
    arena_.releaseUnitToText(ref);
    return 0;
  }

  const unsigned units = context.listUnits();
  const Ref list = arena_.moveAwayFromText(context.list(), units);
  context.setList(list);
  const std::span<State> states = statesOf(context);
  size_t kept = states.size();
  for (size_t i = states.size(); i-- > 0;) {
    if (arena_.isUnit(states[i].successor())) {
      pruneSuccessor(states[i], order);
    } else {
      states[i].setSuccessor(0);
      std::swap(states[i], states[--kept]);
    }
  }

  // The root keeps all of its symbols.
  if (kept == states.size() || order == 0) return ref;
  if (kept > 1) {
    context.lastIndex = static_cast<uint8_t>(kept - 1);
    recount(context, units, context.total() > 16U * context.lastIndex);
    return ref;
  }
  if (kept == 1) makeBinary(context, states.front(), countWhenAlone(states.front()));
  arena_.release(list, units);
  if (kept == 1) return ref;
  arena_.releaseUnitToText(ref);
  return 0;
}

}  // namespace zipwright::codec::ppmd
