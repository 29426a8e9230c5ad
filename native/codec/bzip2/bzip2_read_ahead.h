#pragma once

// Decodes bzip2 blocks in the pool before their turn.
//
// Where a block ends is known only by parsing it, so this guesses: each block marker in the input starts a
// task, which gets the bytes up to the next marker. The decoder still walks the stream in order, and uses a
// guess only if it begins just where the previous block ended. A marker inside a block therefore does no
// harm. The guess before it comes back partly parsed and the decoder carries on with it, and the guess made
// at it is dropped. No true block is parsed twice, and wasted guesses are rationed by the output so far.

#include <deque>
#include <optional>

#include "codec/bzip2/bzip2_block.h"
#include "os/threads.h"

namespace zipwright::codec::bzip2 {

// The part of the input that is still needed. Positions count bits from the start of all the input.
class Window {
 public:
  uint64_t end() const { return start_ + uint64_t{bytes_.size()} * 8; }
  // Begins with the byte that holds `position`.
  ByteView from(uint64_t position) const { return bytes_.view().subspan((position - start_) / 8); }
  uint64_t bitsAt(uint64_t position, unsigned count) const;
  std::optional<uint64_t> findMarker(uint64_t position) const;

  // Takes some of `input`, and may forget all but a few of the bytes before `needed`.
  void slide(ByteView& input, uint64_t needed);

 private:
  Buffer bytes_;
  uint64_t start_ = 0;
};

class ReadAhead {
 public:
  ReadAhead(const Window& window, const os::Threads& threads);

  // Starts what tasks it can, for a decoder that has reached `position` in a stream with this `digit`.
  // True when more input would let it start more.
  bool scan(uint64_t position, int digit);

  bool nextIsReady() const { return work_.nextIsReady(); }
  // The block at `position`, as far as it has been decoded, which may be not at all.
  std::unique_ptr<BlockDecoder> take(uint64_t position, int digit);

  void noteOutput(size_t size) { outputSize_ += size; }

 private:
  struct Guess {
    uint64_t position;
    int digit;
  };

  void start(Guess guess, uint64_t nextMarker);

  const Window& window_;
  size_t maxQueued_;
  uint64_t scanned_ = 0;
  std::optional<Guess> open_;  // the last marker found, if it opens a block
  uint64_t wasted_ = 0;
  uint64_t outputSize_ = 0;
  std::deque<Guess> guesses_;
  os::OrderedWork<std::unique_ptr<BlockDecoder>> work_;
};

}  // namespace zipwright::codec::bzip2
