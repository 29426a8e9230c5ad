#pragma once

// The memory of a PPMd model. When it runs out decides when the model is rebuilt, so every choice of block
// is part of the format and none may be improved.
//
//   | text -> ... | units: state lists ->   gap   <- contexts |
//
// Recent input grows from the bottom. The top seven eighths are 12-byte units, handed out from both ends of
// a gap, then from lists of freed blocks, and at last from the room that the text has not reached.

#include <array>

#include "base/bytes.h"

namespace zipwright::codec::ppmd {

// An offset into the arena. Zero is none.
using Ref = uint32_t;

[[noreturn]] void failDamaged();

class Arena {
 public:
  static constexpr uint32_t kUnitSize = 12;
  static constexpr unsigned kLargestBlock = 128;  // in units

  // `size` is a multiple of four. No byte is touched before it is used.
  explicit Arena(uint32_t size);
  void reset();

  // Whatever `ref` is, the largest block that could start there lies within the allocation.
  template <typename Record>
  Record* at(Ref ref) {
    if (ref >= size_) failDamaged();
    return reinterpret_cast<Record*>(bytes_.data() + ref);
  }
  Ref refOf(const void* record) const {
    return static_cast<Ref>(static_cast<const uint8_t*>(record) - bytes_.data());
  }
  bool isUnit(Ref ref) const { return ref >= unitsStart_; }

  uint32_t size() const { return size_; }
  uint32_t usedSize() const;

  Ref textEnd() const { return textEnd_; }
  // False when the text has now met the units.
  bool appendText(uint8_t symbol) {
    *at<uint8_t>(textEnd_++) = symbol;
    return textEnd_ < unitsStart_;
  }
  void retractText() { --textEnd_; }
  void clearText() { textEnd_ = 0; }

  // These three return zero when memory has run out. Blocks that move keep their contents.
  Ref allocateContext();
  Ref allocate(unsigned units);
  Ref growByOne(Ref block, unsigned units);
  Ref shrink(Ref block, unsigned units, unsigned newUnits);
  void release(Ref block, unsigned units);

  // For pruning, which tries to give the lowest units back to the text.
  void releaseUnitToText(Ref unit);
  Ref moveAwayFromText(Ref block, unsigned units);
  void giveFreeBlocksToText();
  void mergeAtNextShortage() { shortagesUntilMerge_ = 0; }

  static constexpr unsigned kSizeClasses = 38;

 private:
  // The words at the start of a free block.
  enum Field : uint8_t { Mark = 0, Next = 4, Units = 8 };
  struct Bin {
    Ref first = 0;
    uint32_t count = 0;
  };

  uint32_t get(Ref block, Field field);
  void set(Ref block, Field field, uint32_t value);
  bool isFree(Ref block);
  void copy(Ref from, Ref to, unsigned units);

  void push(unsigned sizeClass, Ref block);
  Ref pop(unsigned sizeClass);
  void releaseExactly(Ref block, unsigned units);
  void trim(Ref block, unsigned sizeClass, unsigned newClass);
  void releaseOrGiveToText(Ref block, unsigned sizeClass);
  Ref allocateInShortage(unsigned sizeClass);
  void mergeFreeBlocks();

  Buffer bytes_;
  uint32_t size_;
  Ref textEnd_ = 0;
  Ref unitsStart_ = 0;
  Ref gapStart_ = 0;
  Ref gapEnd_ = 0;
  uint32_t shortagesUntilMerge_ = 0;
  std::array<Bin, kSizeClasses> bins_{};
};

}  // namespace zipwright::codec::ppmd
