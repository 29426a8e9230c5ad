#pragma once

// The loops that take nearly all the time of inflating. They run only while input and output have room
// to spare, so that they can move whole words without checks, and stop before anything unusual. The
// careful code that calls them takes one step and calls them again.
//
// Their design follows libdeflate's decompressor (Copyright 2016 Eric Biggers, MIT licence; see
// NOTICES.md): refills without a branch, several literals to a refill, and the next entry loaded early.

#include "codec/deflate/inflate_table.h"

namespace zipwright::codec {

// A loop may read this far past the end of the history, and write this far past the end of a match.
constexpr size_t kCopyOvershoot = 32;

struct Match {
  size_t length = 0;
  size_t distance = 0;
};

// Where one call's output goes, and what came before it.
struct InflateOutput {
  uint8_t* begin;
  uint8_t* next;
  uint8_t* end;
  ByteView history;

  size_t written() const { return next - begin; }
  size_t room() const { return end - next; }
};

inline bool canReadFast(const BitReader& reader) { return reader.bytesLeft() >= 2 * sizeof(uint64_t); }
inline bool canWriteFast(const InflateOutput& output) { return output.room() >= 2 + kCopyOvershoot; }

// Returns a match that it has read but neither checked nor copied, or else one of length 0.
Match inflateFast(BitReader& reader, const BlockCodes& codes, InflateOutput& output);

// Passes over the symbols of a block, and its end, without output. The data must be sound.
void skipSymbols(BitReader& reader, const BlockCodes& codes);

}  // namespace zipwright::codec
