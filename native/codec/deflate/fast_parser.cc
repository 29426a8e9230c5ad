#include "codec/deflate/fast_parser.h"

#include "codec/deflate/simd.h"

namespace zipwright::codec {
namespace {

// How far the parse of one half of a segment has come.
struct Lane {
  size_t at;
  Unit* out;
};

ZIPWRIGHT_INLINE void putMatch(Lane& lane, size_t length, size_t distance) {
  lane.out[0] = lengthUnit(length);
  lane.out[1] = distanceUnit(distance);
  lane.out += 2;
  lane.at += length;
}

template <size_t kStride, bool kHasAvx2>
struct SegmentParser {
  ZIPWRIGHT_INLINE Unit* parse(Unit* out) const {
    if (segment.size < kKiB) return finish({0, out}, out, segment.size);
    const size_t middle = segment.size / 2;
    // The first half writes at most one unit a byte, and a few more at its end.
    Unit* const secondOut = out + middle + kSegmentOverrun / 2;
    Lane first{0, out};
    Lane second{middle, secondOut};
    while (first.at < middle && second.at < segment.size) {
      step(first, out);
      step(second, secondOut);
    }
    Unit* const firstEnd = finish(first, out, middle);
    return std::copy(secondOut, finish(second, secondOut, segment.size), firstEnd);
  }

  // Parses as far as `end`, and takes back what the last step covered beyond it.
  ZIPWRIGHT_INLINE Unit* finish(Lane lane, const Unit* firstOut, size_t end) const {
    while (lane.at < end) step(lane, firstOut);
    if (lane.at > end && lane.out[-1] >= kFirstDistanceUnit) {
      lane.out -= 2;
      lane.at -= lengthOfUnit(lane.out[0]);
      if (lane.at + kMinMatch <= end) putMatch(lane, end - lane.at, distanceOfUnit(lane.out[1]));
      for (; lane.at < end; ++lane.at) *lane.out++ = segment.bytes[lane.at];
    }
    return lane.out - (lane.at - end);
  }

  // Takes the next match with the literals before it, or only literals if no candidate is near.
  // `firstOut` is where the lane began to write.
  ZIPWRIGHT_INLINE void step(Lane& lane, const Unit* firstOut) const {
    constexpr size_t kReach = simd::kDistancesPerScan * kStride;
    const size_t first = (lane.at + kStride - 1) / kStride;
    const size_t skipped = simd::firstNearDistance<kHasAvx2>(distances + first);
    simd::widen16(segment.bytes + lane.at, lane.out);
    if (skipped == simd::kDistancesPerScan) [[unlikely]]
      return keepLiterals(lane, kReach);

    const size_t at = (first + skipped) * kStride;
    const size_t literals = at - lane.at;
    const size_t distance = distances[first + skipped];
    const uint8_t* const here = segment.bytes + at;
    // The match may begin among the literals, where a candidate was lost or never looked for.
    size_t earlier = 0;
    if (distance + 8 <= segment.before + at) [[likely]] {
      const uint64_t difference = loadWord<uint64_t>(here - 8) ^ loadWord<uint64_t>(here - distance - 8);
      earlier = std::min(literals, static_cast<size_t>(std::countl_zero(difference | 1)) / 8);
    } else if (distance > segment.before + at) {
      return keepLiterals(lane, literals + 1);
    }
    const auto comparison = simd::Comparison::of<kHasAvx2>(here, here - distance);
    size_t length = comparison.equalPrefix();
    if (length < kMinMatch || length == simd::Comparison::kSize) [[unlikely]] {
      if (length < kMinMatch || distance == 0) return keepLiterals(lane, literals + 1);
      length = earlier + simd::matchLength<kHasAvx2>(here, here - distance, comparison, kMaxMatch);
      keepLiterals(lane, literals - earlier);
      return putLongMatch(lane, firstOut, length, distance);
    }
    keepLiterals(lane, literals - earlier);
    putMatch(lane, earlier + length, distance);
  }

  // step() has already copied them.
  static ZIPWRIGHT_INLINE void keepLiterals(Lane& lane, size_t count) {
    lane.at += count;
    lane.out += count;
  }

  // In varied data, most hash entries are overwritten within the window. A long match may thus be found many
  // literals after its start, so those are taken back.
  ZIPWRIGHT_INLINE void putLongMatch(Lane& lane, const Unit* firstOut, size_t length, size_t distance) const {
    while (lane.out > firstOut && distance < segment.before + lane.at &&
           lane.out[-1] == *(segment.bytes + lane.at - distance - 1)) {
      --lane.out;
      --lane.at;
      ++length;
    }
    putMatch(lane, std::min<size_t>(length, kMaxMatch), distance);
  }

  Segment segment;
  const uint32_t* distances;
};

template <size_t kStride>
Unit* parseWithStride(Segment segment, const uint32_t* distances, Unit* out) {
  return runFastest([=](auto hasAvx2) {
    return SegmentParser<kStride, decltype(hasAvx2)::value>{segment, distances}.parse(out);
  });
}

}  // namespace

Unit* parseSegment(Segment segment, const Candidates& candidates, Unit* out) {
  return (candidates.stride() == 1 ? parseWithStride<1> : parseWithStride<2>)(segment, candidates.distances(),
                                                                              out);
}

}  // namespace zipwright::codec
