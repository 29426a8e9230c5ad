// LZMA2 on all cores. The joined contents are cut into pieces, which are compressed apart. A cut is made at
// the end of an entry if one is near, and then it also ends the block, so that readers can start there.

#include "sevenzip/block_encoder.h"

#if ZIPWRIGHT_WITH_LZMA

#include "codec/lzma/lzma_encoding.h"
#include "sevenzip/format.h"

namespace zipwright::sevenzip {
namespace {

struct Lzma2Level {
  size_t pieceSize;
  uint32_t dictionarySize;
  uint32_t niceLength;  // a match of this length is taken without a look for a better one
  uint32_t depth;       // how many earlier places are tried for a match
};

// Up to level 3 liblzma's presets use hash chains, and after that binary trees.
constexpr std::array<Lzma2Level, codec::kMaxLevel + 1> kLzma2Levels = {{
    {4 * kMiB, 256 * kKiB, 32, 4},
    {4 * kMiB, 1 * kMiB, 32, 8},
    {8 * kMiB, 2 * kMiB, 64, 16},
    {16 * kMiB, 4 * kMiB, 128, 32},
    {16 * kMiB, 8 * kMiB, 16, 16},
    {32 * kMiB, 16 * kMiB, 32, 16},
    {64 * kMiB, 32 * kMiB, 32, 32},
    {64 * kMiB, 32 * kMiB, 64, 48},
    {128 * kMiB, 64 * kMiB, 64, 48},
    {128 * kMiB, 64 * kMiB, 128, 80},
}};

// What is left at the end is halved, to keep two cores busy, unless it is less than this part of a piece.
constexpr size_t kHalvedFraction = 2;

lzma_options_lzma settingsForPiece(int level, size_t size) {
  const Lzma2Level& tuning = kLzma2Levels.at(static_cast<size_t>(level));
  lzma_options_lzma settings = codec::lzmaSettings(level, size);
  settings.dict_size = std::bit_ceil(
      static_cast<uint32_t>(std::clamp<uint64_t>(size, LZMA_DICT_SIZE_MIN, tuning.dictionarySize)));
  settings.nice_len = tuning.niceLength;
  settings.depth = tuning.depth;
  return settings;
}

// Whether the x86 filter may begin anew after these bytes: it does not while a call or a jump is in reach.
bool endsWithoutBranch(ByteView bytes) {
  constexpr size_t kReach = 8;
  return std::ranges::none_of(bytes.last(kReach), [](uint8_t byte) { return byte == 0xE8 || byte == 0xE9; });
}

class Lzma2BlockEncoder final : public BlockEncoder {
 public:
  Lzma2BlockEncoder(const Compression& compression, BlockSink& out, PieceQueue& queue)
      : compression_(compression),
        pieceSize_(kLzma2Levels.at(static_cast<size_t>(compression.level)).pieceSize),
        out_(out),
        queue_(queue) {}

  // Enough is held back for the last two pieces to be of one size.
  void write(ByteView bytes) override {
    pending_.append(bytes);
    if (pending_.size() < std::max(2 * pieceSize_, nextAttempt_)) return;
    nextAttempt_ = cutNear(pieceSize_) ? 0 : 2 * pending_.size();
  }

  void endEntry() override {
    if (entryEnds_.empty() || entryEnds_.back() != pending_.size()) entryEnds_.push_back(pending_.size());
  }

  void finish() override {
    if (pending_.size() >= pieceSize_ / kHalvedFraction) cutNear(pending_.size() / 2);
    if (!pending_.empty()) cut(pending_.size(), true);
  }

 private:
  bool cutNear(size_t target) {
    const auto distance = [target](size_t place) {
      return std::max(place, target) - std::min(place, target);
    };
    const auto nearest = std::ranges::min_element(entryEnds_, {}, distance);
    if (nearest != entryEnds_.end() && distance(*nearest) <= target / 8) return cut(*nearest, true), true;
    for (size_t place = target; place < pending_.size(); ++place) {
      if (compression_.filtersX86 && !endsWithoutBranch(pending_.view().first(place))) continue;
      return cut(place, std::ranges::binary_search(entryEnds_, place)), true;
    }
    return false;
  }

  void cut(size_t size, bool endsBlock) {
    Buffer piece = std::exchange(pending_, Buffer(pending_.view().subspan(size)));
    piece.resize(size);
    std::erase_if(entryEnds_, [size](size_t end) { return end <= size; });
    for (size_t& end : entryEnds_) end -= size;

    const lzma_options_lzma settings = settingsForPiece(compression_.level, size);
    const uint64_t offset = std::exchange(blockSize_, blockSize_ + size);
    blockDictionary_ = std::max(blockDictionary_, settings.dict_size);
    std::vector<WrittenCoder> coders;
    if (endsBlock) coders = takeCoders();
    // The match finder takes about eleven times its dictionary, and the piece is held before and after.
    const uint64_t memory = uint64_t{12} * settings.dict_size + 2 * size;
    queue_.push(
        [this, piece = std::move(piece), settings, offset, coders](const codec::StopSignal& stop) {
          SharedBytes packed = SharedBytes::own(compress(piece.view(), settings, offset, stop));
          return PieceQueue::WriteStep([this, packed, coders] {
            // Each piece comes with the byte that ends an LZMA2 stream.
            out_.write(packed.view.first(packed.view.size() - (coders.empty() ? 1 : 0)));
            if (!coders.empty()) out_.endBlock(coders);
          });
        },
        memory);
  }

  std::vector<WrittenCoder> takeCoders() {
    // LZMA2's one property is p, for a dictionary of 2^(p / 2 + 12) bytes.
    const auto property = static_cast<char>(2 * (std::countr_zero(std::exchange(blockDictionary_, 0)) - 12));
    std::vector<WrittenCoder> coders = {{method::kLzma2, std::string(1, property), blockSize_}};
    if (compression_.filtersX86) coders.push_back({method::kX86, {}, blockSize_});
    blockSize_ = 0;
    return coders;
  }

  // On any thread. `offset` is the piece's place in its block.
  Buffer compress(ByteView data, lzma_options_lzma settings, uint64_t offset,
                  const codec::StopSignal& stop) const {
    lzma_options_bcj branches{.start_offset = static_cast<uint32_t>(offset)};
    const lzma_filter filters[] = {
        {LZMA_FILTER_X86, &branches}, {LZMA_FILTER_LZMA2, &settings}, {LZMA_VLI_UNKNOWN, nullptr}};
    codec::LzmaStream stream("LZMA2");
    codec::useHugePages(stream);
    stream.check(lzma_raw_encoder(stream.get(), &filters[compression_.filtersX86 ? 0 : 1]));
    Buffer packed;
    codec::encodeAll(stream, data, packed, [&](size_t done) {
      stop.check();
      queue_.progress().add(done);
    });
    return packed;
  }

  Compression compression_;
  size_t pieceSize_;
  BlockSink& out_;
  PieceQueue& queue_;
  Buffer pending_;
  std::vector<size_t> entryEnds_;  // within `pending_`
  size_t nextAttempt_ = 0;         // after finding no place to cut
  uint64_t blockSize_ = 0;
  uint32_t blockDictionary_ = 0;
};

}  // namespace

std::unique_ptr<BlockEncoder> makeLzma2BlockEncoder(const Compression& compression, BlockSink& out,
                                                    PieceQueue& queue) {
  return std::make_unique<Lzma2BlockEncoder>(compression, out, queue);
}

}  // namespace zipwright::sevenzip

#endif
