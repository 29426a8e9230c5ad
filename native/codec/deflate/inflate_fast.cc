#include "codec/deflate/inflate_fast.h"

#include "codec/deflate/run_fastest.h"

namespace zipwright::codec {
namespace {

// Loads before it stores, so the two places may overlap.
template <size_t kSize>
ZIPWRIGHT_INLINE void copyChunk(uint8_t* to, const uint8_t* from) {
  std::array<uint8_t, kSize> chunk;
  std::memcpy(chunk.data(), from, kSize);
  std::memcpy(to, chunk.data(), kSize);
}

constexpr size_t kChunk = kCopyOvershoot / 2;

// For a source at least kChunk bytes away. Most matches end within the first round.
ZIPWRIGHT_INLINE void copyFar(uint8_t* to, const uint8_t* from, const uint8_t* end) {
  do {
    copyChunk<kChunk>(to, from);
    copyChunk<kChunk>(to + kChunk, from + kChunk);
    to += 2 * kChunk;
    from += 2 * kChunk;
  } while (to < end);
}

// For a source closer than kChunk bytes: its pattern is loaded once, and stored at each period.
ZIPWRIGHT_INLINE void copyNear(uint8_t* to, size_t distance, const uint8_t* end) {
  std::array<uint8_t, kChunk> pattern;
  if (distance == 1) {
    pattern.fill(to[-1]);
    distance = kChunk;
  } else {
    std::memcpy(pattern.data(), to - distance, kChunk);
  }
  do {
    std::memcpy(to, pattern.data(), kChunk);
    std::memcpy(to + distance, pattern.data(), kChunk);
    to += 2 * distance;
  } while (to < end);
}

// False for a match that nears the end of the output, or lies wholly in neither it nor the history.
ZIPWRIGHT_INLINE bool copyMatch(Match match, InflateOutput& out) {
  if (match.length + kCopyOvershoot > out.room()) [[unlikely]]
    return false;
  uint8_t* const end = out.next + match.length;
  if (match.distance > out.written()) [[unlikely]] {
    const size_t back = match.distance - out.written();
    if (back > out.history.size() || back < match.length) return false;
    copyFar(out.next, out.history.last(back).data(), end);
  } else if (match.distance >= kChunk) [[likely]] {
    copyFar(out.next, out.next - match.distance, end);
  } else {
    copyNear(out.next, match.distance, end);
  }
  out.next = end;
  return true;
}

// Each round begins with a full reader and the next entry already loaded. A match takes at most 49 of
// the 64 bits, which leaves enough to load the entry after it while the refill and the copy go on.
ZIPWRIGHT_INLINE Match inflateLoop(BitReader& reader, const BlockCodes& codes, InflateOutput& out) {
  reader.refillWord();
  CodeEntry entry = codes.literals.root(reader.peek());
  const auto putLiteral = [&] {
    reader.drop(entry.totalBits());
    *out.next++ = entry.byte();
    entry = codes.literals.root(reader.peek());
  };
  while (canReadFast(reader) && canWriteFast(out)) {
    if (entry.isLiteral()) {
      putLiteral();
      if (entry.isLiteral()) {
        putLiteral();
        if (entry.isLiteral()) {
          putLiteral();
          reader.refillWord();
          continue;
        }
      }
      reader.refillWord();
    }
    if (entry.isRare()) [[unlikely]] {
      entry = codes.literals.follow(entry, reader.peek());
      if (entry.isRare()) break;
      if (entry.isLiteral()) {
        putLiteral();
        reader.refillWord();
        continue;
      }
    }
    Match match;
    match.length = entry.take(reader);
    entry = codes.distances.root(reader.peek());
    if (entry.isRare()) [[unlikely]] {
      entry = codes.distances.follow(entry, reader.peek());
      if (entry.isRare()) failInvalidCode("distance");
    }
    match.distance = entry.take(reader);
    entry = codes.literals.root(reader.peek());
    reader.refillWord();
    if (!copyMatch(match, out)) return match;
  }
  return {};
}

ZIPWRIGHT_INLINE void skipLoop(BitReader& reader, const BlockCodes& codes) {
  reader.refill();
  CodeEntry entry = codes.literals.root(reader.peek());
  for (;;) {
    entry = codes.literals.follow(entry, reader.peek());
    if (entry.totalBits() > reader.count()) failInvalidCode("literal or length");
    reader.drop(entry.totalBits());
    if (entry.isRare()) return;
    if (!entry.isLiteral()) reader.drop(codes.distances.find(reader.peek()).totalBits());
    // Only a refill of a whole word leaves enough bits to load the next entry ahead of the next refill.
    if (canReadFast(reader)) [[likely]] {
      entry = codes.literals.root(reader.peek());
      reader.refillWord();
    } else {
      reader.refill();
      entry = codes.literals.root(reader.peek());
    }
  }
}

}  // namespace

// A store of a byte could change anything that has an address, so the loops get copies of their state.
Match inflateFast(BitReader& reader, const BlockCodes& codes, InflateOutput& output) {
  return runFastest([&] {
    BitReader localReader = reader;
    InflateOutput localOutput = output;
    const Match match = inflateLoop(localReader, codes, localOutput);
    reader = localReader;
    output.next = localOutput.next;
    return match;
  });
}

void skipSymbols(BitReader& reader, const BlockCodes& codes) {
  runFastest([&] {
    BitReader localReader = reader;
    skipLoop(localReader, codes);
    reader = localReader;
  });
}

}  // namespace zipwright::codec
