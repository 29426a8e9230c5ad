#include "codec/deflate/fast_finder.h"

#include <utility>

namespace zipwright::codec {

void FastFinder::begin(ByteView history, ByteView input, int level) {
  // Shorter parts let a block end nearer to where the data changes, and take time to weigh.
  constexpr std::array<size_t, kLastLevel + 1> kUnitsPerPart = {0, kLongestPart, 8 * kKiB, 4 * kKiB};
  history_ = history;
  input_ = input;
  position_ = history.size();
  unitsPerPart_ = kUnitsPerPart.at(level);
  copy_.clear();
  copyStart_ = 0;
  candidates_.begin(level, size());
  for (size_t at = 0; at < history.size(); at += Candidates::kSegmentSize) {
    const Segment segment = segmentAt(at, std::min(Candidates::kSegmentSize, history.size() - at));
    candidates_.find(segment.bytes, at, segment.size);
  }
}

Unit* FastFinder::parsePart(Unit* out) {
  const Unit* const first = out;
  while (position_ < size() && out < first + unitsPerPart_) {
    const Segment segment = segmentAt(position_, std::min(Candidates::kSegmentSize, size() - position_));
    if (out > first && out[-1] >= kFirstDistanceUnit) {
      const Unit* const before = std::exchange(out, continueRun(segment, out, distanceOfUnit(out[-1])));
      if (out != before) continue;
    }
    candidates_.find(segment.bytes, position_, segment.size);
    out = parseSegment(segment, candidates_, out);
    position_ += segment.size;
  }
  return out;
}

// A segment that only goes on repeating a short pattern needs no search, and has nothing new to remember.
Unit* FastFinder::continueRun(Segment segment, Unit* out, size_t distance) {
  if (distance > kMaxMatch || std::memcmp(segment.bytes, segment.bytes - distance, segment.size) != 0)
    return out;
  for (size_t left = segment.size; left >= kMaxMatch; left -= kMaxMatch, position_ += kMaxMatch) {
    *out++ = lengthUnit(kMaxMatch);
    *out++ = distanceUnit(distance);
  }
  return out;
}

// A segment needs the window before it and padding after it, all in one piece of memory.
Segment FastFinder::segmentAt(size_t position, size_t segmentSize) {
  static_assert(kSegmentOverread >= Candidates::kOverread);
  constexpr size_t kWindow = windowSizeOf(DeflateVariant::Deflate);
  const size_t start = history_.size();
  const size_t end = position + segmentSize + kSegmentOverread;
  if (position >= start + kWindow && end <= size()) return {&input_[position - start], segmentSize, kWindow};

  if (copyStart_ + copy_.size() + kWindow <= position) {
    copy_.clear();
    copyStart_ = position - kWindow;
  }
  const auto copyFrom = [&](ByteView source, size_t sourceStart) {
    const size_t from = copyStart_ + copy_.size();
    const size_t to = std::min(end, sourceStart + source.size());
    if (from < to) copy_.append(source.subspan(from - sourceStart, to - from));
  };
  copyFrom(history_, 0);
  copyFrom(input_, start);
  if (const size_t copied = copyStart_ + copy_.size(); copied < end)
    std::ranges::fill(copy_.extend(end - copied), 0);
  return {copy_.data() + position - copyStart_, segmentSize, std::min(position, kWindow)};
}

}  // namespace zipwright::codec
