#include "codec/deflate/deflater.h"

#include "codec/deflate/deflate_stored.h"
#include "codec/deflate/fast_finder.h"
#include "codec/deflate/match_finder.h"
#include "codec/free_list.h"

namespace zipwright::codec {
namespace {

// Cuts what a finder parses into blocks. A block takes in part after part, until a part would be shorter
// with Huffman codes of its own.
template <typename Finder>
class Deflater {
 public:
  template <typename... Settings>
  static void compress(ByteView history, ByteView input, bool endsStream, BitWriter& writer,
                       Settings... settings) {
    static auto& deflaters = *new FreeList<Deflater>;
    const auto deflater = deflaters.borrow();
    deflater->finder_.begin(history, input, settings...);
    deflater->putBlocks(input, endsStream, writer);
  }

 private:
  using Content = typename Finder::Content;
  using Item = typename Content::Item;

  static constexpr size_t kMostItemsPerBlock = 48 * kKiB;

  void putBlocks(ByteView input, bool endsStream, BitWriter& writer) {
    Item* const first = items_.data();
    Item* blockEnd = finder_.parsePart(first);
    SymbolCounts block = Content({first, blockEnd}).countSymbols();
    uint64_t blockBits = finder_.position() < input.size() ? block.estimatedBits() : 0;
    size_t blockStart = 0;
    while (finder_.position() < input.size()) {
      const size_t partStart = finder_.position();
      Item* const partEnd = finder_.parsePart(blockEnd);
      const SymbolCounts part = Content({blockEnd, partEnd}).countSymbols();
      const SymbolCounts joined = block + part;
      const uint64_t partBits = part.estimatedBits();
      const uint64_t joinedBits = joined.estimatedBits();
      if (joinedBits <= blockBits + partBits && partEnd <= first + kMostItemsPerBlock) {
        block = joined;
        blockBits = joinedBits;
        blockEnd = partEnd;
        continue;
      }
      putBlock(writer, Content({first, blockEnd}), block, input.subspan(blockStart, partStart - blockStart),
               false);
      block = part;
      blockBits = partBits;
      blockEnd = std::copy(blockEnd, partEnd, first);
      blockStart = partStart;
    }
    putBlock(writer, Content({first, blockEnd}), block, input.subspan(blockStart), endsStream);
  }

  Finder finder_;
  std::array<Item, kMostItemsPerBlock + Finder::kMostItemsPerPart> items_;
};

}  // namespace

void deflateWithOurOwn(ByteView history, ByteView input, DeflateVariant variant, int level, bool endsStream,
                       Buffer& out) {
  BitWriter writer(out);
  // The fast levels cannot reach back the 64 KiB that are the point of Deflate64.
  if (level <= FastFinder::kLastLevel && variant == DeflateVariant::Deflate) {
    Deflater<FastFinder>::compress(history, input, endsStream, writer, level);
  } else {
    Deflater<MatchFinder>::compress(history, input, endsStream, writer, variant, level);
  }
  // An empty stored block reaches the next byte boundary.
  if (!endsStream) putStoredBlocks(writer, {}, false);
  writer.alignToByte();
}

}  // namespace zipwright::codec
