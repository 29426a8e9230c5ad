#include "codec/checkpoints.h"

#include <algorithm>

namespace zipwright::codec {
namespace {

// A gzip decoder takes about 60 KiB, so they come to under 10 MiB.
constexpr size_t kMostCheckpoints = 160;
constexpr uint64_t kCheckpointsByInput = 48;
constexpr uint64_t kClosestSpacing = 16 * kKiB;
constexpr uint64_t kLongestSlice = 256 * kKiB;

}  // namespace

Checkpoints::Checkpoints(MakeDecoder makeDecoder, uint64_t inputSize)
    : makeDecoder_(std::move(makeDecoder)),
      inputSpacing_(std::max(inputSize / kCheckpointsByInput, kClosestSpacing)),
      outputSpacing_(kClosestSpacing),
      checkpoints_(1) {}

// A read pays for the bytes that it fetches as well as for those that it decodes.
bool Checkpoints::isDue(Position last, Position now) const {
  return now.output - last.output >= outputSpacing_ || now.input - last.input >= inputSpacing_;
}

// The length of the output is not known beforehand, so the spacing grows with it.
void Checkpoints::thinOut() {
  outputSpacing_ *= 2;
  Position last;
  const auto isSpare = [&](const Checkpoint& checkpoint) {
    if (checkpoint.decoder && !isDue(last, checkpoint.position)) return true;
    last = checkpoint.position;
    return false;
  };
  std::erase_if(checkpoints_, isSpare);
}

bool Checkpoints::decode(Decoder& decoder, ByteView& input, MutableBytes& output, bool inputEnded) {
  for (;;) {
    const uint64_t longest = std::min({outputSpacing_, inputSpacing_, kLongestSlice});
    const size_t sliceSize = std::min(output.size(), static_cast<size_t>(longest));
    const size_t inputSize = input.size();
    MutableBytes slice = output.first(sliceSize);
    const bool complete = decoder.decode(input, slice, inputEnded);
    output = output.subspan(sliceSize - slice.size());
    position_.input += inputSize - input.size();
    position_.output += sliceSize - slice.size();
    if (complete) return true;
    if (isDue(checkpoints_.back().position, position_)) {
      if (auto copy = decoder.clone()) checkpoints_.push_back({position_, std::move(copy)});
      if (checkpoints_.size() >= kMostCheckpoints) thinOut();
    }
    if (output.empty() || !slice.empty()) return false;
  }
}

std::vector<Checkpoints::Position> Checkpoints::positions() const {
  std::vector<Position> positions;
  positions.reserve(checkpoints_.size());
  for (const Checkpoint& checkpoint : checkpoints_) positions.push_back(checkpoint.position);
  return positions;
}

std::unique_ptr<Decoder> Checkpoints::resume(size_t index, const os::Threads& threads) const {
  return index == 0 ? makeDecoder_(threads) : checkpoints_.at(index).decoder->clone();
}

}  // namespace zipwright::codec
