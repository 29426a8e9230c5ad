// Walks an .xz file with liblzma's record decoders. Its whole-stream decoder would allocate whatever
// dictionary a block names, with no chance to shrink it to the claimed size. Long blocks whose headers give
// their sizes, as those of `xz -T` do, are decoded ahead on the pool.

#include "codec/lzma/lzma_coders.h"

#if ZIPWRIGHT_WITH_LZMA

#include <algorithm>

#include "codec/field_gatherer.h"
#include "codec/lzma/xz_block.h"

namespace zipwright::codec {
namespace {

constexpr uint64_t kShortestAhead = 256 * kKiB;
constexpr uint64_t kLongestAhead = 64 * kMiB;

[[noreturn]] void failXz(std::string_view code, const char* fault) { failLzma("XZ", code, fault); }
void check(lzma_ret status) { checkLzma("XZ", status); }

struct EndIndexHash {
  void operator()(lzma_index_hash* index) const { lzma_index_hash_end(index, nullptr); }
};

class XzDecoder final : public Decoder {
 public:
  explicit XzDecoder(const DecoderOptions& options) : options_(options), ahead_(options.threads) {}

  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) override {
    const bool inputIsLast = inputEnded || inputIsLast_;
    for (bool stalled = false;;) {
      transfer(unwritten_, output);
      if (!unwritten_.empty()) return false;
      if (ahead_.nextIsReady() ||
          (!ahead_.empty() && (failure_ || (stalled ? inputIsLast : mustCatchUp())))) {
        takeBlock();
        stalled = false;
      } else if (failure_) {
        std::rethrow_exception(failure_);
      } else if (!stalled) {
        stalled = !advanceOrNoteFailure(input, output);
      } else if (inputIsLast && stage_ == Stage::Body) {
        // The block is cut short, so it never went to the pool. Its start can still be decoded.
        cutBody_ = body_.held();
        stalled = !moveTo(Stage::CutBlock);
      } else {
        break;
      }
    }
    if (!inputEnded || !input.empty()) return false;
    if (stage_ == Stage::Padding && paddingSize_ % 4 == 0) return true;
    if (!output.empty()) failXz(code::kCorrupt, "is truncated");
    return false;
  }

  void expectNoMoreInput() override { inputIsLast_ = true; }
  uint64_t dictionarySize() const override { return largestDictionary_; }

 private:
  // A block is either decoded in its turn (Block), or gathered for the pool (Body).
  enum class Stage : uint8_t { Header, BlockHeader, Block, Body, CutBlock, Index, Footer, Padding };

  // Whether the oldest of the blocks decoded ahead has to be written before more is read.
  bool mustCatchUp() const {
    if (stage_ != Stage::BlockHeader && stage_ != Stage::Body) return true;
    return ahead_.size() > options_.threads.count() ||
           (ahead_.size() + 1) * largestAhead_ > options_.maxReadAhead;
  }

  void takeBlock() {
    decoded_ = {};
    decoded_ = ahead_.take();
    unwritten_ = decoded_.view();
  }

  // The blocks in the pool come before the fault, so they are written before it is reported.
  bool advanceOrNoteFailure(ByteView& input, MutableBytes& output) {
    try {
      return advance(input, output);
    } catch (const Error&) {
      failure_ = std::current_exception();
      return false;
    }
  }

  // False when the stage needs more input or more room.
  bool advance(ByteView& input, MutableBytes& output) {
    switch (stage_) {
      case Stage::Header:
        return readHeader(input);
      case Stage::BlockHeader:
        return readBlockHeader(input);
      case Stage::Block:
        return readBlock(input, output);
      case Stage::Body:
        return queueBlock(input);
      case Stage::CutBlock:
        return readBlock(cutBody_, output);
      case Stage::Index:
        return readIndex(input);
      case Stage::Footer:
        return readFooter(input);
      default:
        return skipPadding(input);
    }
  }

  bool moveTo(Stage stage) {
    stage_ = stage;
    return true;
  }

  bool readHeader(ByteView& input) {
    if (!record_.fill(input, LZMA_STREAM_HEADER_SIZE)) return false;
    const lzma_ret status = lzma_stream_header_decode(&flags_, record_.take().data());
    if (status == LZMA_FORMAT_ERROR && !index_) {
      failXz(code::kNotAnArchive, "does not begin with its signature");
    }
    check(status);
    if (!lzma_check_is_supported(flags_.check)) failXz(code::kUnsupported, "has an unknown kind of checksum");
    index_.reset(lzma_index_hash_init(nullptr, nullptr));
    if (!index_) throw std::bad_alloc();
    return moveTo(Stage::BlockHeader);
  }

  bool readBlockHeader(ByteView& input) {
    if (record_.held().empty() && !input.empty() && input.front() == 0) return moveTo(Stage::Index);
    if (!record_.fill(input, 1)) return false;
    const uint32_t headerSize = lzma_block_header_size_decode(record_.held().front());
    if (!record_.fill(input, headerSize)) return false;

    if (!block_) block_ = std::make_unique<XzBlock>();
    block_->begin(record_.take(), flags_.check, options_);
    largestDictionary_ = std::max(largestDictionary_, block_->dictionarySize());
    const bool goesAhead =
        options_.threads.count() > 1 && block_->hasSizes() && block_->size() >= kShortestAhead &&
        block_->size() + block_->bodySize() <= std::min(kLongestAhead, options_.maxReadAhead / 2);
    if (goesAhead) largestAhead_ = std::max(largestAhead_, block_->size() + block_->bodySize());
    return moveTo(goesAhead ? Stage::Body : Stage::Block);
  }

  bool readBlock(ByteView& input, MutableBytes& output) {
    if (!block_->decode(input, output)) return false;
    addToIndex();
    return moveTo(Stage::BlockHeader);
  }

  bool queueBlock(ByteView& input) {
    if (!body_.fill(input, static_cast<size_t>(block_->bodySize()))) return false;
    addToIndex();
    ahead_.push([block = std::move(block_), body = std::exchange(body_, {})](const StopSignal& stop) {
      return block->decodeWhole(body.held(), stop);
    });
    return moveTo(Stage::BlockHeader);
  }

  void addToIndex() { check(lzma_index_hash_append(index_.get(), block_->unpaddedSize(), block_->size())); }

  bool readIndex(ByteView& input) {
    size_t used = 0;
    const lzma_ret status = lzma_index_hash_decode(index_.get(), input.data(), &used, input.size());
    input = input.subspan(used);
    check(status);
    return status == LZMA_STREAM_END && moveTo(Stage::Footer);
  }

  bool readFooter(ByteView& input) {
    if (!record_.fill(input, LZMA_STREAM_HEADER_SIZE)) return false;
    lzma_stream_flags footer{};
    check(lzma_stream_footer_decode(&footer, record_.take().data()));
    check(lzma_stream_flags_compare(&flags_, &footer));
    if (footer.backward_size != lzma_index_hash_size(index_.get())) check(LZMA_DATA_ERROR);
    return moveTo(Stage::Padding);
  }

  bool skipPadding(ByteView& input) {
    for (; !input.empty() && input.front() == 0; input = input.subspan(1)) ++paddingSize_;
    if (input.empty()) return false;
    if (paddingSize_ % 4 != 0) check(LZMA_DATA_ERROR);
    return moveTo(Stage::Header);
  }

  DecoderOptions options_;
  Stage stage_ = Stage::Header;
  FieldGatherer record_;
  lzma_stream_flags flags_{};
  std::unique_ptr<XzBlock> block_;
  FieldGatherer body_;
  std::unique_ptr<lzma_index_hash, EndIndexHash> index_;
  uint64_t paddingSize_ = 0;
  uint64_t largestAhead_ = 0;
  uint64_t largestDictionary_ = 0;
  bool inputIsLast_ = false;
  ByteView cutBody_;
  std::exception_ptr failure_;
  Buffer decoded_;
  ByteView unwritten_;
  LongWork<Buffer> ahead_;
};

}  // namespace

std::unique_ptr<Decoder> makeXzDecoder(const DecoderOptions& options) {
  return std::make_unique<XzDecoder>(options);
}

}  // namespace zipwright::codec

#endif
