// libbz2 undoes the block sort by following a linked list through megabytes, and waits for memory at each
// byte. Here the list is cut into segments, which are followed side by side so that the waits overlap. It is
// then written back in order, for libbz2 to expand and check as ever. The technique is from Kärkkäinen, Kempa
// and Puglisi, "Slashing the Time for BWT Inversion" (2012).

#if ZIPWRIGHT_WITH_BZIP2

#include "codec/bzip2/straighten_links.h"

#ifndef ZIPWRIGHT_PINNED_LIBRARIES

void zipwright::codec::bzip2::straightenLinks(bz_stream& /*stream*/) {}

#else

#include <array>
#include <vector>

#include "base/bytes.h"
#include "codec/bzip2/libbz2_state.h"

namespace zipwright::codec::bzip2 {
namespace {

// A node of the list holds a byte, below the index of the next node.
constexpr unsigned kLinkShift = 8;

class ListSegments {
 public:
  ListSegments(std::span<uint32_t> nodes, uint32_t first)
      : nodes_(nodes),
        offset_(first % kSpacing),
        first_(first / kSpacing),
        segments_((nodes.size() - offset_ + kSpacing - 1) / kSpacing),
        laneSize_(nodes.size() / kLanes + 16 * kSpacing) {
    bytes_.resize(kLanes * laneSize_);
  }

  // False if a segment is too long for its lane.
  bool follow() {
    std::array<uint32_t, kLanes> at{};
    std::array<Segment*, kLanes> followed{};
    size_t begun = 0;
    size_t unfinished = segments_.size();
    // A lane that has nothing left to follow walks on, for nothing.
    const auto beginSegment = [&](size_t lane, size_t step) {
      followed[lane] = begun < segments_.size() ? &segments_[begun] : nullptr;
      if (followed[lane] == nullptr) return;
      followed[lane]->begin = step * kLanes + lane;
      at[lane] = static_cast<uint32_t>(begun++ * kSpacing + offset_);
    };
    for (size_t lane = 0; lane < kLanes; ++lane) beginSegment(lane, 0);
    const uint32_t* const nodes = nodes_.data();
    const uint32_t offset = offset_;
    uint8_t* out = bytes_.data();
    for (size_t step = 1; unfinished > 0; ++step) {
      if (step > laneSize_) return false;
      for (size_t lane = 0; lane < kLanes; ++lane) {
        const uint32_t node = nodes[at[lane]];
        *out++ = static_cast<uint8_t>(node);
        at[lane] = node >> kLinkShift;
        if (at[lane] % kSpacing != offset || followed[lane] == nullptr) [[likely]]
          continue;
        followed[lane]->end = step * kLanes + lane;
        followed[lane]->next = at[lane] / kSpacing;
        --unfinished;
        beginSegment(lane, step);
      }
    }
    return true;
  }

  // Not so in a block that is one string repeated, or is damaged.
  bool visitsEveryNode() const {
    size_t count = 0;
    forEachInOrder([&](const Segment& segment) { count += (segment.end - segment.begin) / kLanes; });
    return count == nodes_.size();
  }

  void writeInOrder() const {
    uint32_t* const nodes = nodes_.data();
    const uint8_t* const bytes = bytes_.view().data();
    uint32_t index = 0;
    forEachInOrder([&](Segment segment) {
      uint32_t next = index;
      for (size_t at = segment.begin; at < segment.end; at += kLanes, ++next)
        nodes[next] = (next + 1) << kLinkShift | bytes[at];
      index = next;
    });
    nodes_.back() &= 0xFF;
  }

  // A segment begins at every such node.
  static constexpr uint32_t kSpacing = 512;

 private:
  static constexpr size_t kLanes = 16;

  struct Segment {
    // Of its bytes in `bytes_`, where the lanes take turns.
    size_t begin;
    size_t end;
    size_t next;
  };

  // libbz2 makes the links a permutation, so they lead back to the first node.
  template <typename Visit>
  void forEachInOrder(Visit visit) const {
    size_t index = first_;
    do {
      visit(segments_[index]);
      index = segments_[index].next;
    } while (index != first_);
  }

  std::span<uint32_t> nodes_;
  uint32_t offset_;
  size_t first_;
  std::vector<Segment> segments_;
  size_t laneSize_;
  Buffer bytes_;
};

}  // namespace

void straightenLinks(bz_stream& stream) {
  // A shorter list stays in the processor's cache.
  constexpr int kShortestList = 50000;
  DState& state = *static_cast<DState*>(stream.state);
  if (state.state != BZ_X_OUTPUT || state.save_nblock < kShortestList) return;
  ListSegments segments({state.tt, static_cast<size_t>(state.save_nblock)}, state.tPos);
  if (!segments.follow() || !segments.visitsEveryNode()) return;
  segments.writeInOrder();
  state.tPos = 0;
}

}  // namespace zipwright::codec::bzip2

#endif
#endif
