#pragma once

// For the fast levels: turns a segment of input and its candidates into literals and matches.
//
// Each step copies the literals up to the next candidate and takes that match, with no branch that is hard
// to predict. But a step must wait for the length that the last one found, so the two halves of a segment
// are parsed side by side, and the processor works on one while it waits for the other.

#include "codec/deflate/fast_candidates.h"
#include "codec/deflate/fast_units.h"

namespace zipwright::codec {

// How far past its end a segment is read, and how many units may be written beyond one a byte.
constexpr size_t kSegmentOverread = 320;
constexpr size_t kSegmentOverrun = 64;

struct Segment {
  const uint8_t* bytes;
  size_t size;
  size_t before;  // how many bytes before `bytes` belong to the stream and can be read
};

// Returns the end of the units that it wrote.
Unit* parseSegment(Segment segment, const Candidates& candidates, Unit* out);

}  // namespace zipwright::codec
