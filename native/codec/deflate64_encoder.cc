#include "codec/deflate64_encoder.h"

// No library writes Deflate64, and deflate's output will not pass for it: the two read the symbol for a
// match of 258 bytes differently. So this is a plain LZ77 of our own, with hash chains and lazy matching.

#include <vector>

#include "codec/deflate64_block.h"
#include "codec/deflate_encoder.h"
#include "codec/deflate_stored.h"

namespace zipwright::codec {
namespace {

// The farthest and the longest match: within the format's limits, and what a Token holds.
constexpr size_t kMaxSpan = 0xFFFF;
// A match this long ends the search.
constexpr size_t kGoodLength = 258;
constexpr size_t kTokensPerBlock = 16 * kKiB;
// How many earlier places are tried for each match, by level.
constexpr std::array<unsigned, kMaxLevel + 1> kSearchDepths = {0, 2, 4, 8, 12, 16, 32, 64, 128, 512};

size_t commonLength(const uint8_t* a, const uint8_t* b, size_t most) {
  size_t length = 0;
  for (; length + sizeof(uint64_t) <= most; length += sizeof(uint64_t)) {
    const uint64_t difference = loadWord<uint64_t>(a + length) ^ loadWord<uint64_t>(b + length);
    if (difference != 0) return length + std::countr_zero(difference) / 8;
  }
  while (length < most && a[length] == b[length]) ++length;
  return length;
}

size_t plainSize(Token token) { return token.distance == 0 ? 1 : token.length; }

class MatchFinder {
 public:
  MatchFinder(ByteView input, unsigned depth)
      : input_(input),
        depth_(depth),
        hashBits_(std::clamp<unsigned>(std::bit_width(input.size()), 8, 16)),
        latest_(size_t{1} << hashBits_),
        gaps_(std::min(input.size(), kMaxSpan + 1)) {}

  // The longest match at `position`, or else its literal. Each call must be for a later position.
  Token tokenAt(size_t position) {
    Token best = {input_[position], 0};
    const size_t most = std::min(input_.size() - position, kMaxSpan);
    if (most < kHashedBytes) return best;
    while (indexed_ <= position) indexNext();
    const uint8_t* here = &input_[position];
    size_t longest = kHashedBytes - 1;
    size_t distance = 0;
    for (unsigned tries = depth_; tries > 0 && longest < std::min(most, kGoodLength); --tries) {
      const size_t gap = gaps_[(position - distance) & kMaxSpan];
      distance += gap;
      if (gap == 0 || distance > kMaxSpan) break;
      const uint8_t* there = here - distance;
      if (there[longest] != here[longest]) continue;
      const size_t length = commonLength(here, there, most);
      if (length <= longest) continue;
      longest = length;
      best = {static_cast<uint16_t>(length), static_cast<uint16_t>(distance)};
    }
    return best;
  }

 private:
  static constexpr size_t kHashedBytes = sizeof(uint32_t);

  void indexNext() {
    const size_t position = indexed_++;
    uint32_t& latest = latest_[loadWord<uint32_t>(&input_[position]) * 0x9E3779B1U >> (32 - hashBits_)];
    const size_t gap = indexed_ - latest;
    gaps_[position & kMaxSpan] = latest != 0 && gap <= kMaxSpan ? static_cast<uint16_t>(gap) : 0;
    latest = static_cast<uint32_t>(indexed_);
  }

  ByteView input_;
  unsigned depth_;
  unsigned hashBits_;
  size_t indexed_ = 0;
  std::vector<uint32_t> latest_;  // by hash: one more than its last position, or 0
  std::vector<uint16_t> gaps_;    // by position in the window: how far back its hash was seen, or 0
};

void putCompressedBlocks(BitWriter& writer, ByteView input, int level, bool endsStream) {
  MatchFinder finder(input, kSearchDepths.at(level));
  std::vector<Token> tokens;
  size_t blockStart = 0;
  for (size_t position = 0; position < input.size();) {
    Token token = finder.tokenAt(position);
    while (token.distance != 0 && token.length < kGoodLength) {
      const Token later = finder.tokenAt(position + 1);
      if (plainSize(later) <= token.length) break;
      tokens.push_back({input[position++], 0});
      token = later;
    }
    tokens.push_back(token);
    position += plainSize(token);
    const bool isLast = position == input.size();
    if (tokens.size() < kTokensPerBlock && !isLast) continue;
    putDeflate64Block(writer, tokens, input.subspan(blockStart, position - blockStart), endsStream && isLast);
    tokens.clear();
    blockStart = position;
  }
}

void compressPiece(ByteView input, int level, bool endsStream, Buffer& out) {
  BitWriter writer(out);
  if (level == 0 || input.empty()) return putStoredBlocks(writer, input, endsStream);
  putCompressedBlocks(writer, input, level, endsStream);
  if (!endsStream) putStoredBlocks(writer, {}, false);
  writer.alignToByte();
}

}  // namespace

std::unique_ptr<Encoder> makeDeflate64Encoder(const EncoderOptions& options) {
  return makePieceEncoder(compressPiece, options);
}

}  // namespace zipwright::codec
