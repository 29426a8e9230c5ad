#include "codec/ppmd/ppmd_arena.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/error.h"

namespace zipwright::codec::ppmd {
namespace {

// No context or state begins with these bytes.
constexpr uint32_t kFreeMark = 0xFFFFFFFF;

// Block sizes rise four times by one unit, four times by two, four times by three, and then by four.
constexpr auto kUnitsOfClass = [] {
  std::array<uint8_t, Arena::kSizeClasses> sizes{};
  unsigned units = 0;
  for (unsigned i = 0; i < sizes.size(); ++i) {
    units += std::min(i / 4 + 1, 4U);
    sizes[i] = static_cast<uint8_t>(units);
  }
  return sizes;
}();

// The smallest class that holds a number of units.
constexpr auto kClassOfUnits = [] {
  std::array<uint8_t, Arena::kLargestBlock + 1> classes{};
  for (unsigned units = 1; units < classes.size(); ++units) {
    const uint8_t previous = classes[units - 1];
    classes[units] = kUnitsOfClass[previous] < units ? previous + 1 : previous;
  }
  return classes;
}();

unsigned classOf(unsigned units) {
  if (units >= kClassOfUnits.size()) failDamaged();
  return kClassOfUnits[units];
}

uint32_t bytesOfClass(unsigned sizeClass) { return kUnitsOfClass[sizeClass] * Arena::kUnitSize; }

}  // namespace

void failDamaged() { fail(code::kCorrupt, "the PPMd data is damaged"); }

Arena::Arena(uint32_t size) : bytes_(size + (kLargestBlock + 1) * kUnitSize), size_(size) {}

void Arena::reset() {
  bins_ = {};
  textEnd_ = 0;
  gapEnd_ = size_;
  unitsStart_ = gapStart_ = size_ - size_ / (8 * kUnitSize) * (7 * kUnitSize);
  shortagesUntilMerge_ = 0;
}

uint32_t Arena::usedSize() const {
  uint32_t unused = (gapEnd_ - gapStart_) + (unitsStart_ - textEnd_);
  for (unsigned i = 0; i < kSizeClasses; ++i) unused += bins_[i].count * bytesOfClass(i);
  return size_ - unused;
}

uint32_t Arena::get(Ref block, Field field) {
  uint32_t value = 0;
  std::memcpy(&value, at<uint8_t>(block) + field, sizeof value);
  return value;
}

void Arena::set(Ref block, Field field, uint32_t value) {
  std::memcpy(at<uint8_t>(block) + field, &value, sizeof value);
}

bool Arena::isFree(Ref block) {
  const bool inGap = block >= gapStart_ && block < gapEnd_;
  return !inGap && get(block, Mark) == kFreeMark;
}

void Arena::copy(Ref from, Ref to, unsigned units) {
  std::memmove(at<uint8_t>(to), at<uint8_t>(from), units * kUnitSize);
}

void Arena::push(unsigned sizeClass, Ref block) {
  Bin& bin = bins_[sizeClass];
  set(block, Mark, kFreeMark);
  set(block, Next, std::exchange(bin.first, block));
  set(block, Units, kUnitsOfClass[sizeClass]);
  ++bin.count;
}

Ref Arena::pop(unsigned sizeClass) {
  Bin& bin = bins_[sizeClass];
  --bin.count;
  return std::exchange(bin.first, get(bin.first, Next));
}

// Frees a stretch whose length need not be that of a class.
void Arena::releaseExactly(Ref block, unsigned units) {
  for (; units > kLargestBlock; units -= kLargestBlock, block += kLargestBlock * kUnitSize) {
    push(kSizeClasses - 1, block);
  }
  unsigned sizeClass = classOf(units);
  if (kUnitsOfClass[sizeClass] > units) {
    --sizeClass;
    push(classOf(units - kUnitsOfClass[sizeClass]), block + bytesOfClass(sizeClass));
  }
  push(sizeClass, block);
}

void Arena::trim(Ref block, unsigned sizeClass, unsigned newClass) {
  releaseExactly(block + bytesOfClass(newClass), kUnitsOfClass[sizeClass] - kUnitsOfClass[newClass]);
}

Ref Arena::allocateContext() {
  if (gapStart_ == gapEnd_) return allocate(1);
  gapEnd_ -= kUnitSize;
  return gapEnd_;
}

Ref Arena::allocate(unsigned units) {
  const unsigned sizeClass = classOf(units);
  if (bins_[sizeClass].first != 0) return pop(sizeClass);
  if (gapEnd_ - gapStart_ < bytesOfClass(sizeClass)) return allocateInShortage(sizeClass);
  return std::exchange(gapStart_, gapStart_ + bytesOfClass(sizeClass));
}

Ref Arena::allocateInShortage(unsigned sizeClass) {
  if (shortagesUntilMerge_ == 0) mergeFreeBlocks();
  for (unsigned larger = sizeClass; larger < kSizeClasses; ++larger) {
    if (bins_[larger].first == 0) continue;
    const Ref block = pop(larger);
    if (larger > sizeClass) trim(block, larger, sizeClass);
    return block;
  }
  --shortagesUntilMerge_;
  if (unitsStart_ - textEnd_ <= bytesOfClass(sizeClass)) return 0;
  unitsStart_ -= bytesOfClass(sizeClass);
  return unitsStart_;
}

void Arena::mergeFreeBlocks() {
  shortagesUntilMerge_ = 8192;
  // Each block swallows the free blocks that follow it, which are left with a length of zero. The others
  // are chained in the order they were met.
  Ref first = 0;
  Ref last = 0;
  for (Bin& bin : bins_) {
    for (Ref block = std::exchange(bin, {}).first; block != 0; block = get(block, Next)) {
      uint32_t units = get(block, Units);
      if (units == 0) continue;
      for (Ref after = block + units * kUnitSize; isFree(after); after = block + units * kUnitSize) {
        units += get(after, Units);
        set(after, Units, 0);
      }
      set(block, Units, units);
      if (last != 0) set(last, Next, block);
      if (first == 0) first = block;
      last = block;
    }
  }
  if (last != 0) set(last, Next, 0);
  while (first != 0) {
    const Ref block = std::exchange(first, get(first, Next));
    if (const uint32_t units = get(block, Units); units != 0) releaseExactly(block, units);
  }
}

Ref Arena::growByOne(Ref block, unsigned units) {
  if (classOf(units) == classOf(units + 1)) return block;
  const Ref larger = allocate(units + 1);
  if (larger == 0) return 0;
  copy(block, larger, units);
  release(block, units);
  return larger;
}

Ref Arena::shrink(Ref block, unsigned units, unsigned newUnits) {
  const unsigned sizeClass = classOf(units);
  const unsigned newClass = classOf(newUnits);
  if (newClass >= sizeClass) return block;
  if (bins_[newClass].first == 0) {
    trim(block, sizeClass, newClass);
    return block;
  }
  const Ref smaller = pop(newClass);
  copy(block, smaller, newUnits);
  push(sizeClass, block);
  return smaller;
}

void Arena::release(Ref block, unsigned units) { push(classOf(units), block); }

void Arena::releaseOrGiveToText(Ref block, unsigned sizeClass) {
  if (block == unitsStart_) {
    unitsStart_ += bytesOfClass(sizeClass);
  } else {
    push(sizeClass, block);
  }
}

void Arena::releaseUnitToText(Ref unit) { releaseOrGiveToText(unit, 0); }

Ref Arena::moveAwayFromText(Ref block, unsigned units) {
  constexpr uint32_t kNearText = 16 * kKiB;
  const unsigned sizeClass = classOf(units);
  if (block - unitsStart_ > kNearText || bins_[sizeClass].first < block) return block;
  const Ref higher = pop(sizeClass);
  copy(block, higher, units);
  releaseOrGiveToText(block, sizeClass);
  return higher;
}

void Arena::giveFreeBlocksToText() {
  std::array<uint32_t, kSizeClasses> given{};
  while (isFree(unitsStart_)) {
    const unsigned sizeClass = classOf(get(unitsStart_, Units));
    ++given[sizeClass];
    unitsStart_ += bytesOfClass(sizeClass);
  }
  for (unsigned sizeClass = 0; sizeClass < kSizeClasses; ++sizeClass) {
    Bin& bin = bins_[sizeClass];
    bin.count -= given[sizeClass];
    Ref kept = 0;
    for (Ref block = bin.first; given[sizeClass] > 0; block = get(block, Next)) {
      if (isUnit(block)) {
        kept = block;
        continue;
      }
      --given[sizeClass];
      if (kept == 0) {
        bin.first = get(block, Next);
      } else {
        set(kept, Next, get(block, Next));
      }
    }
  }
}

}  // namespace zipwright::codec::ppmd
