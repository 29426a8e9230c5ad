#include "tar/sparse.h"

#include <algorithm>

#include "base/error.h"
#include "tar/numbers.h"

namespace zipwright::tar {
namespace {

constexpr size_t kMostExtents = size_t{1} << 22;
constexpr size_t kFieldSize = 12;
constexpr size_t kLongestLine = 20;

[[noreturn]] void failMap() { fail(code::kCorrupt, "the map of a sparse file is damaged"); }

uint64_t require(std::optional<int64_t> number) {
  if (!number || *number < 0) failMap();
  return static_cast<uint64_t>(*number);
}

}  // namespace

void SparseMap::add(uint64_t number) {
  if (awaitsSize_) {
    extents_.back().size = number;
  } else if (extents_.size() < kMostExtents) {
    extents_.push_back({.offset = number});
  } else {
    fail(code::kLimitExceeded,
         "a sparse file has more holes than the limit of " + std::to_string(kMostExtents));
  }
  awaitsSize_ = !awaitsSize_;
}

void SparseMap::readRecord(std::string_view key, std::string_view value) {
  if (key == "size" || key == "realsize") fileSize_ = require(parseDigits(value, 10));
  if (key == "major") version_ = require(parseDigits(value, 10));
  if (key == "offset" || key == "numbytes") {
    if (awaitsSize_ == (key == "offset")) failMap();
    add(require(parseDigits(value, 10)));
  }
  while (key == "map" && !value.empty()) {
    const size_t end = std::min(value.find(','), value.size());
    add(require(parseDigits(value.substr(0, end), 10)));
    value.remove_prefix(std::min(end + 1, value.size()));
  }
}

// A pair that is not in use is empty.
void SparseMap::addFields(ByteView fields) {
  for (; !fields.empty() && fields[0] != 0; fields = fields.subspan(2 * kFieldSize)) {
    add(require(parseNumber(fields.first(kFieldSize))));
    add(require(parseNumber(fields.subspan(kFieldSize, kFieldSize))));
  }
}

bool SparseMap::readHeader(ByteView block) {
  constexpr size_t kPairsAt = 386;
  constexpr size_t kContinuesAt = kPairsAt + 8 * kFieldSize;
  addFields(block.subspan(kPairsAt, kContinuesAt - kPairsAt));
  fileSize_ = require(parseNumber(block.subspan(kContinuesAt + 1, kFieldSize)));
  return block[kContinuesAt] != 0;
}

bool SparseMap::readContinuation(ByteView block) {
  constexpr size_t kContinuesAt = 42 * kFieldSize;
  if (block[0] == 0 && block[kContinuesAt] != 0) failMap();
  addFields(block.first(kContinuesAt));
  return block[kContinuesAt] != 0;
}

// The number of extents, then each one's offset and size: a line each, padded to a whole block.
bool SparseMap::readLines(ByteView block) {
  for (const char character : asText(block)) {
    if (character != '\n') {
      if (line_.size() == kLongestLine) failMap();
      line_ += character;
      continue;
    }
    const uint64_t number = require(parseDigits(line_, 10));
    line_.clear();
    if (declaredExtents_) add(number);
    if (!declaredExtents_) declaredExtents_ = number;
    if (!awaitsSize_ && extents_.size() == declaredExtents_) return false;
  }
  return true;
}

void SparseMap::check(uint64_t storedSize) const {
  if (!fileSize_ || awaitsSize_) failMap();
  uint64_t end = 0;
  uint64_t total = 0;
  for (const auto& [offset, size] : extents_) {
    if (offset < end || offset + size > *fileSize_) failMap();
    end = offset + size;
    total += size;
  }
  if (total != storedSize) failMap();
}

}  // namespace zipwright::tar
