#include "codec/ppmd/ppmd_tree.h"

#include <algorithm>
#include <utility>

namespace zipwright::codec::ppmd {
namespace {

// Counts in the shorter contexts are raised only while they stay clear of a rescale.
constexpr unsigned kMaxSuffixCount = Tree::kMaxCount - 9;

unsigned oneIf(bool condition) { return condition ? 1 : 0; }

void reinforce(Context& context, State& state) {
  if (context.isBinary()) {
    if (state.count < 32) ++state.count;
  } else if (state.count < kMaxSuffixCount) {
    context.raise(state, 2);
  }
}

}  // namespace

Tree::Tree(const Parameters& parameters) : parameters_(parameters), arena_(parameters.memorySize) {
  restart();
}

void Tree::restart() {
  arena_.reset();
  missingOrders_ = parameters_.order;
  longest_ = current_ = arena_.at<Context>(arena_.allocateContext());
  *current_ = {.lastIndex = 255};
  current_->setTotal(257);
  current_->setList(arena_.allocate(current_->listUnits()));
  uint8_t symbol = 0;
  for (State& state : statesOf(*current_)) state = {.symbol = symbol++, .count = 1};
}

// A suffix has every symbol that the longer context has.
State& Tree::find(Context& context, uint8_t symbol) {
  if (context.isBinary()) return context.only;
  for (State& state : statesOf(context)) {
    if (state.symbol == symbol) return state;
  }
  failDamaged();
}

void Tree::makeBinary(Context& context, State state, unsigned count) {
  context.lastIndex = 0;
  context.flags = (context.flags & Context::kEndsInHighSymbol) |
                  Context::flagIfHigh(state.symbol, Context::kHasHighSymbol);
  context.only = state;
  context.only.count = static_cast<uint8_t>(count);
}

bool Tree::escape() {
  const uint8_t lastExcluded = current_->lastIndex;
  while (current_->lastIndex == lastExcluded) {
    if (current_->suffix == 0) return false;
    current_ = &suffixOf(*current_);
    ++missingOrders_;
  }
  return true;
}

State& Tree::rescale(State& found) {
  Context& context = *current_;
  const std::span<State> states = statesOf(context);
  std::rotate(states.data(), &found, &found + 1);
  context.raise(states.front(), 4);

  // Only at the full order may a count round down to zero, which drops its symbol.
  const unsigned rounding = oneIf(missingOrders_ != 0);
  unsigned escapeCount = context.total();
  unsigned sum = 0;
  for (size_t i = 0; i < states.size(); ++i) {
    State state = states[i];
    escapeCount -= state.count;
    state.count = static_cast<uint8_t>((state.count + rounding) / 2);
    sum += state.count;
    size_t place = i;
    for (; place > 0 && states[place - 1].count < state.count; --place) states[place] = states[place - 1];
    states[place] = state;
  }

  const unsigned oldUnits = context.listUnits();
  for (; !context.isBinary() && states[context.lastIndex].count == 0; --context.lastIndex) ++escapeCount;
  if (context.isBinary()) {
    const Ref list = context.list();
    const unsigned count = (2 * states.front().count + escapeCount - 1) / std::max(escapeCount, 1U);
    makeBinary(context, states.front(), std::min(count, kMaxCount / 3));
    arena_.release(list, oldUnits);
    return context.only;
  }
  context.setList(arena_.shrink(context.list(), oldUnits, context.listUnits()));
  context.setTotal(sum + (escapeCount + 1) / 2);
  context.flags |= Context::kRescaled;
  return statesOf(context).front();
}

bool Tree::learn(State& found) {
  const State before = found;
  State* inSuffix = reinforceSuffix(found);

  Ref next = before.successor();
  if (missingOrders_ == 0 && next != 0) {
    next = buildSuccessors(current_, found, inSuffix, false);
    found.setSuccessor(next);
    if (next == 0) return restore(longest_);
    longest_ = current_ = arena_.at<Context>(next);
    return true;
  }

  if (!arena_.appendText(before.symbol)) return restore(longest_);
  Ref newSuccessor = arena_.textEnd();
  if (next == 0) {
    next = relinkSuccessors(found, inSuffix);
  } else if (!arena_.isUnit(next)) {
    next = buildSuccessors(current_, found, inSuffix, true);
  }
  if (next == 0) return restore(longest_);

  if (--missingOrders_ == 0) {
    newSuccessor = next;
    if (longest_ != current_) arena_.retractText();
  }
  for (Context* escaped = longest_; escaped != current_; escaped = &suffixOf(*escaped)) {
    if (!addSymbol(*escaped, before, newSuccessor)) return restore(escaped);
  }
  longest_ = current_ = arena_.at<Context>(next);
  return true;
}

// A symbol that is still rare here also counts in the suffix. Returns its state there, if so.
State* Tree::reinforceSuffix(const State& found) {
  if (found.count >= kMaxCount / 4 || current_->suffix == 0) return nullptr;
  Context& suffix = suffixOf(*current_);
  State* state = &find(suffix, found.symbol);
  if (!suffix.isBinary() && state != statesOf(suffix).data() && state->count >= state[-1].count) {
    std::swap(*state, state[-1]);
    --state;
  }
  reinforce(suffix, *state);
  return state;
}

// `found` points into the text, and so may its symbol's states in the suffixes of `context`. Gives each of
// them a binary context that predicts what followed in the text, and returns the longest.
Ref Tree::buildSuccessors(Context* context, State& found, State* inSuffix, bool includeFound) {
  const Ref text = found.successor();
  std::array<State*, kMaxOrder + 1> waiting;
  size_t count = 0;
  if (includeFound) waiting[count++] = &found;

  Ref parent = arena_.refOf(context);
  while (context->suffix != 0) {
    parent = context->suffix;
    context = &suffixOf(*context);
    State* state = std::exchange(inSuffix, nullptr);
    if (state == nullptr) {
      state = &find(*context, found.symbol);
      if (!context->isBinary()) {
        if (state->count < kMaxSuffixCount) context->raise(*state, 1);
      } else if (state->count < 24 && suffixOf(*context).isBinary()) {
        ++state->count;
      }
    }
    if (state->successor() != text) {
      parent = state->successor();
      break;
    }
    if (count == waiting.size()) failDamaged();
    waiting[count++] = state;
  }
  if (count == 0) return parent;

  const uint8_t predicted = *arena_.at<uint8_t>(text);
  Context child{.only = {predicted, inheritedCount(*arena_.at<Context>(parent), predicted)}};
  child.only.setSuccessor(text + 1);
  child.flags = Context::flagIfHigh(found.symbol, Context::kEndsInHighSymbol) |
                Context::flagIfHigh(predicted, Context::kHasHighSymbol);
  while (count > 0) {
    child.suffix = std::exchange(parent, arena_.allocateContext());
    if (parent == 0) return 0;
    *arena_.at<Context>(parent) = child;
    waiting[--count]->setSuccessor(parent);
  }
  return parent;
}

// A new context starts with the odds that its suffix gives the symbol.
uint8_t Tree::inheritedCount(Context& parent, uint8_t symbol) {
  if (parent.isBinary()) return parent.only.count;
  const unsigned hits = find(parent, symbol).count - 1U;
  const unsigned misses = std::max(parent.total() - parent.lastIndex - hits, 1U);
  if (2 * hits <= misses) return 5 * hits > misses ? 2 : 1;
  return static_cast<uint8_t>(1 + (hits + 2 * misses - 3) / misses);
}

// `found` has no successor: it is new at the root, or was pruned. Points it, and its like in the suffixes,
// into the text, and returns the context that the first suffix with a successor leads to.
Ref Tree::relinkSuccessors(State& found, State* inSuffix) {
  const Ref text = arena_.textEnd();
  Context* context = current_;
  State* state = &found;
  while (state->successor() == 0) {
    state->setSuccessor(text);
    ++missingOrders_;
    if (context->suffix == 0) return arena_.refOf(context);
    context = &suffixOf(*context);
    state = std::exchange(inSuffix, nullptr);
    if (state == nullptr) {
      state = &find(*context, found.symbol);
      reinforce(*context, *state);
    }
  }
  if (state->successor() <= text) state->setSuccessor(buildSuccessors(context, *state, nullptr, true));
  if (missingOrders_ == 1 && current_ == longest_) {
    found.setSuccessor(state->successor());
    arena_.retractText();
  }
  return state->successor();
}

// Adds the symbol to a context that escaped, with a count that reflects its odds where it was found.
bool Tree::addSymbol(Context& context, State found, Ref successor) {
  const unsigned lastIndex = context.lastIndex;
  unsigned total = 0;
  if (context.isBinary()) {
    const Ref list = arena_.allocate(1);
    if (list == 0) return false;
    State first = context.only;
    first.count = static_cast<uint8_t>(first.count < kMaxCount / 4 - 1 ? 2 * first.count : kMaxCount - 4);
    *arena_.at<State>(list) = first;
    context.setList(list);
    total = first.count + firstEscapeCount_ + oneIf(current_->lastIndex > 2);
  } else {
    if (lastIndex % 2 == 1) {
      const Ref list = arena_.growByOne(context.list(), context.listUnits());
      if (list == 0) return false;
      context.setList(list);
    }
    total = context.total() + oneIf(3 * lastIndex + 1 < current_->lastIndex);
  }

  const unsigned weight = 2 * found.count * (total + 6);
  const unsigned others = current_->total() - current_->lastIndex - found.count + total;
  const unsigned count = weight < 6 * others ? 1 + oneIf(weight > others) + oneIf(weight >= 4 * others)
                                             : 4 + oneIf(weight > 9 * others) + oneIf(weight > 12 * others) +
                                                   oneIf(weight > 15 * others);
  context.setTotal(total + std::max(count, 4U));
  context.flags |= Context::flagIfHigh(found.symbol, Context::kHasHighSymbol);
  ++context.lastIndex;
  State& added = statesOf(context).back();
  added = {found.symbol, static_cast<uint8_t>(count)};
  added.setSuccessor(successor);
  return true;
}

}  // namespace zipwright::codec::ppmd
