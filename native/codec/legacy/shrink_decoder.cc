// Shrinking, from APPNOTE 5.1: LZW in which the writer says when codes widen, and when to free the codes
// that no other code extends.

#include <array>
#include <functional>
#include <queue>
#include <vector>

#include "codec/legacy/legacy.h"
#include "codec/legacy/sized_decoder.h"

namespace zipwright::codec {
namespace {

using Code = uint16_t;

constexpr unsigned kFirstWidth = 9;
constexpr unsigned kLastWidth = 13;
constexpr Code kControl = 256;
constexpr Code kWiden = 1;
constexpr Code kFreeLeaves = 2;
constexpr size_t kCodeCount = size_t{1} << kLastWidth;

// Each code above kControl stands for another code's string and one more byte.
class Tree {
 public:
  struct Node {
    Code parent = 0;
    uint16_t children = 0;
    uint8_t byte = 0;
    bool inUse = false;
  };

  Node& operator[](Code code) { return nodes_[code]; }

  // Gives the lowest free code to a child of `parent`. Null when none is free.
  Node* add(Code parent) {
    if (freed_.empty() && neverUsed_ == kCodeCount) return nullptr;
    const Code code = freed_.empty() ? neverUsed_++ : freed_.top();
    if (!freed_.empty()) freed_.pop();
    possibleLeaves_.push_back(code);
    ++nodes_[parent].children;
    nodes_[code].parent = parent;
    nodes_[code].inUse = true;
    return &nodes_[code];
  }

  // Visits only possible leaves, or a stream of nothing but these commands would take very long.
  void freeLeaves() {
    std::vector<Code> parents;
    for (const Code code : possibleLeaves_) {
      Node& node = nodes_[code];
      if (!node.inUse || node.children > 0) continue;
      node.inUse = false;
      freed_.push(code);
      parents.push_back(node.parent);
    }
    for (const Code parent : parents) --nodes_[parent].children;
    possibleLeaves_ = std::move(parents);
  }

 private:
  std::array<Node, kCodeCount> nodes_;
  Code neverUsed_ = kControl + 1;
  std::priority_queue<Code, std::vector<Code>, std::greater<>> freed_;
  std::vector<Code> possibleLeaves_;
};

class ShrinkDecoder final : public SizedDecoder {
 public:
  explicit ShrinkDecoder(const DecoderOptions& options) : SizedDecoder(Format::Shrink, options) {}

 private:
  std::optional<ByteView> next(BitReader& bits) override {
    if (!bits.has(width_)) return std::nullopt;
    const auto code = static_cast<Code>(bits.take(width_));
    if (std::exchange(commandFollows_, false)) {
      obey(code);
    } else if (code == kControl) {
      commandFollows_ = true;
    } else {
      return extendAndSpell(code);
    }
    return ByteView();
  }

  void obey(Code command) {
    if (command == kFreeLeaves) return tree_.freeLeaves();
    if (command != kWiden || width_ == kLastWidth) failData("is damaged: it has an invalid command");
    ++width_;
  }

  // The new code is the previous string and the first byte of this one, which may itself use the new code.
  // The previous code may just have been freed: its child then extends whatever it comes to stand for.
  ByteView extendAndSpell(Code code) {
    Tree::Node* added = previous_ ? tree_.add(*previous_) : nullptr;
    previous_ = code;
    size_t start = string_.size();
    std::optional<size_t> placeOfAdded;
    for (; code > kControl; code = tree_[code].parent) {
      // Only a loop of codes could fill the string.
      if (!tree_[code].inUse || start == 1) failData("is damaged: it uses a code that stands for nothing");
      string_[--start] = tree_[code].byte;
      if (&tree_[code] == added) placeOfAdded = start;
    }
    const auto first = static_cast<uint8_t>(code);
    string_[--start] = first;
    if (added != nullptr) added->byte = first;
    if (placeOfAdded) string_[*placeOfAdded] = first;
    return ByteView(string_).subspan(start);
  }

  unsigned width_ = kFirstWidth;
  bool commandFollows_ = false;
  std::optional<Code> previous_;
  Tree tree_;
  std::array<uint8_t, kCodeCount> string_{};
};

}  // namespace

std::unique_ptr<Decoder> makeShrinkDecoder(const DecoderOptions& options) {
  return std::make_unique<ShrinkDecoder>(options);
}

}  // namespace zipwright::codec
