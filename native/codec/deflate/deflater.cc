#include "codec/deflate/deflater.h"

#include "codec/codec.h"
#include "codec/deflate/deflate_blocks.h"
#include "codec/deflate/deflate_stored.h"
#include "codec/deflate/match_finder.h"
#include "codec/free_list.h"

namespace zipwright::codec {
namespace {

class Deflater {
 public:
  // A block takes in stretch after stretch, until one would be shorter under codes of its own.
  void compress(ByteView history, ByteView input, DeflateVariant variant, int level, bool endsStream,
                BitWriter& writer) {
    finder_.begin(history, input, variant, level);
    Token* const first = tokens_.data();
    Token* blockEnd = finder_.parseStretch(first);
    Census block({first, blockEnd});
    uint64_t blockBits = finder_.position() < input.size() ? block.estimatedBits() : 0;
    size_t blockStart = 0;
    while (finder_.position() < input.size()) {
      const size_t stretchStart = finder_.position();
      Token* const stretchEnd = finder_.parseStretch(blockEnd);
      const Census stretch({blockEnd, stretchEnd});
      const Census joined = block + stretch;
      const uint64_t stretchBits = stretch.estimatedBits();
      const uint64_t joinedBits = joined.estimatedBits();
      if (joinedBits <= blockBits + stretchBits && stretchEnd <= first + kMostTokensPerBlock) {
        block = joined;
        blockBits = joinedBits;
        blockEnd = stretchEnd;
        continue;
      }
      putBlock(writer, {first, blockEnd}, block, input.subspan(blockStart, stretchStart - blockStart), false);
      block = stretch;
      blockBits = stretchBits;
      blockEnd = std::copy(blockEnd, stretchEnd, first);
      blockStart = stretchStart;
    }
    putBlock(writer, {first, blockEnd}, block, input.subspan(blockStart), endsStream);
  }

 private:
  static constexpr size_t kMostTokensPerBlock = 48 * kKiB;

  MatchFinder finder_;
  std::array<Token, kMostTokensPerBlock + MatchFinder::kMostTokensPerStretch> tokens_;
};

}  // namespace

void deflateWithOurOwn(ByteView history, ByteView input, DeflateVariant variant, int level, bool endsStream,
                       Buffer& out) {
  static auto& deflaters = *new FreeList<Deflater>;
  BitWriter writer(out);
  deflaters.borrow()->compress(history, input, variant, level, endsStream, writer);
  // An empty stored block reaches the next byte boundary.
  if (!endsStream) putStoredBlocks(writer, {}, false);
  writer.alignToByte();
}

}  // namespace zipwright::codec
