#include "codec/bzip2/bzip2_read_ahead.h"

#if ZIPWRIGHT_WITH_BZIP2

#include <algorithm>

#include "base/error.h"
#include "codec/bzip2/bzip2_format.h"

namespace zipwright::codec::bzip2 {
namespace {

// Longer than any block that a real encoder writes. A longer one is decoded in its turn.
constexpr uint64_t kLongestGuessBits = 8 * (kMiB + 256 * kKiB);
// A wasted guess can cost as much as a true block, so beyond these each must be earned by a block of output.
constexpr uint64_t kFreeWastedGuesses = 16;

}  // namespace

uint64_t Window::bitsAt(uint64_t position, unsigned count) const {
  return bzip2::bitsAt(bytes_.view(), position - start_, count);
}

std::optional<uint64_t> Window::findMarker(uint64_t position) const {
  const std::optional<uint64_t> found = bzip2::findMarker(bytes_.view(), position - start_);
  if (!found) return std::nullopt;
  return start_ + *found;
}

void Window::slide(ByteView& input, uint64_t needed) {
  // A block may turn out to start in the byte before `needed`, and `scan` looks for a header before that.
  constexpr size_t kKept = 1 + kHeaderSize;
  const size_t passed = (needed - start_) / 8;
  if (passed > kKept + bytes_.size() / 2) {
    bytes_.dropFront(passed - kKept);
    start_ += uint64_t{passed - kKept} * 8;
  }
  MutableBytes room = bytes_.extend(std::min(input.size(), 128 * kKiB));
  transfer(input, room);
}

ReadAhead::ReadAhead(const Window& window, const os::Threads& threads)
    : window_(window), maxQueued_(maxQueuedBlocks(threads)), work_(threads) {}

bool ReadAhead::scan(uint64_t position, int digit) {
  if (open_ && open_->position < position) open_.reset();
  scanned_ = std::max(scanned_, position);
  while (work_.size() < maxQueued_ && wasted_ <= kFreeWastedGuesses + outputSize_ / kMiB) {
    const std::optional<uint64_t> marker = window_.findMarker(scanned_);
    if (!marker) {
      scanned_ = std::max(scanned_ + kMarkerBits, window_.end()) - kMarkerBits;
      return open_ && scanned_ - open_->position < kLongestGuessBits;
    }
    if (window_.from(*marker).size() <= BlockDecoder::kLookahead) {
      scanned_ = *marker;
      return *marker - position < maxQueued_ * kLongestGuessBits;
    }
    // The decoder is about to take the block at `position`, so a task for it would gain nothing.
    if (open_ && open_->position > position) start(*open_, *marker);
    open_.reset();
    scanned_ = *marker + 1;
    if (window_.bitsAt(*marker, kMarkerBits) != kBlockMarker) continue;
    const auto header = blockSizeDigit(window_.from(*marker - kHeaderSize * 8));
    open_ = {*marker, header.value_or(guesses_.empty() ? digit : guesses_.back().digit)};
  }
  return false;
}

void ReadAhead::start(Guess guess, uint64_t nextMarker) {
  const size_t size = nextMarker / 8 - guess.position / 8 + 1 + BlockDecoder::kLookahead;
  guesses_.push_back(guess);
  work_.push([guess, bytes = Buffer(window_.from(guess.position).first(size))] {
    auto block = std::make_unique<BlockDecoder>(guess.digit);
    try {
      block->parse(bytes.view(), guess.position % 8);
      if (block->parsed()) block->expandAhead();
    } catch (const Error&) {
      // If this is a true block, the decoder will meet the fault itself.
      block.reset();
    }
    return block;
  });
}

std::unique_ptr<BlockDecoder> ReadAhead::take(uint64_t position, int digit) {
  while (!guesses_.empty() && guesses_.front().position <= position) {
    const Guess guess = guesses_.front();
    guesses_.pop_front();
    std::unique_ptr<BlockDecoder> block = work_.take();
    if (block && guess.position == position && guess.digit == digit) return block;
    ++wasted_;
  }
  return std::make_unique<BlockDecoder>(digit);
}

}  // namespace zipwright::codec::bzip2

#endif
