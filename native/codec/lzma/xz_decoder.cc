// Walks an .xz file with liblzma's record decoders. Its whole-stream decoder would allocate whatever
// dictionary a block names, with no chance to shrink it to the claimed size.

#include "codec/lzma/lzma_coders.h"

#if ZIPWRIGHT_WITH_LZMA

#include <array>
#include <cstdlib>

#include "codec/dictionary_limit.h"
#include "codec/field_gatherer.h"
#include "codec/lzma/lzma_stream.h"

namespace zipwright::codec {
namespace {

// A block's filter chain, whose options liblzma allocates.
struct Filters : std::array<lzma_filter, LZMA_FILTERS_MAX + 1> {
  ~Filters() {
    for (const lzma_filter& filter : *this) std::free(filter.options);
  }
};

struct EndIndex {
  void operator()(lzma_index_hash* index) const { lzma_index_hash_end(index, nullptr); }
};

class XzDecoder final : public Decoder {
 public:
  explicit XzDecoder(const DecoderOptions& options) : size_(options.size) {}

  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) override {
    while (advance(input, output)) {
    }
    if (!inputEnded || !input.empty()) return false;
    if (stage_ == Stage::Padding && paddingSize_ % 4 == 0) return true;
    if (!output.empty()) stream_.failWith(code::kCorrupt, "is truncated");
    return false;
  }

 private:
  enum class Stage : uint8_t { Header, BlockHeader, Block, Index, Footer, Padding };

  // False when the stage needs more input or more room.
  bool advance(ByteView& input, MutableBytes& output) {
    switch (stage_) {
      case Stage::Header:
        return readHeader(input);
      case Stage::BlockHeader:
        return readBlockHeader(input);
      case Stage::Block:
        return readBlock(input, output);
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
      stream_.failWith(code::kNotAnArchive, "does not begin with its signature");
    }
    stream_.check(status);
    if (!lzma_check_is_supported(flags_.check))
      stream_.failWith(code::kUnsupported, "has an unknown kind of checksum");
    index_.reset(lzma_index_hash_init(nullptr, nullptr));
    if (!index_) throw std::bad_alloc();
    return moveTo(Stage::BlockHeader);
  }

  bool readBlockHeader(ByteView& input) {
    if (record_.held().empty() && !input.empty() && input.front() == 0) return moveTo(Stage::Index);
    if (!record_.fill(input, 1)) return false;
    const uint32_t headerSize = lzma_block_header_size_decode(record_.held().front());
    if (!record_.fill(input, headerSize)) return false;

    Filters filters{};
    block_ = {.header_size = headerSize, .check = flags_.check, .filters = filters.data()};
    stream_.check(lzma_block_header_decode(&block_, nullptr, record_.take().data()));
    for (const lzma_filter& filter : filters) {
      if (filter.id != LZMA_FILTER_LZMA2) continue;
      uint32_t& size = static_cast<lzma_options_lzma*>(filter.options)->dict_size;
      size = static_cast<uint32_t>(dictionarySizeFor("XZ", size, size_));
    }
    stream_.check(lzma_block_decoder(stream_.get(), &block_));
    block_.filters = nullptr;
    return moveTo(Stage::Block);
  }

  bool readBlock(ByteView& input, MutableBytes& output) {
    if (!stream_.run(input, output)) return false;
    stream_.check(
        lzma_index_hash_append(index_.get(), lzma_block_unpadded_size(&block_), block_.uncompressed_size));
    return moveTo(Stage::BlockHeader);
  }

  bool readIndex(ByteView& input) {
    size_t used = 0;
    const lzma_ret status = lzma_index_hash_decode(index_.get(), input.data(), &used, input.size());
    input = input.subspan(used);
    stream_.check(status);
    return status == LZMA_STREAM_END && moveTo(Stage::Footer);
  }

  bool readFooter(ByteView& input) {
    if (!record_.fill(input, LZMA_STREAM_HEADER_SIZE)) return false;
    lzma_stream_flags footer{};
    stream_.check(lzma_stream_footer_decode(&footer, record_.take().data()));
    stream_.check(lzma_stream_flags_compare(&flags_, &footer));
    if (footer.backward_size != lzma_index_hash_size(index_.get())) stream_.check(LZMA_DATA_ERROR);
    return moveTo(Stage::Padding);
  }

  bool skipPadding(ByteView& input) {
    for (; !input.empty() && input.front() == 0; input = input.subspan(1)) ++paddingSize_;
    if (input.empty()) return false;
    if (paddingSize_ % 4 != 0) stream_.check(LZMA_DATA_ERROR);
    return moveTo(Stage::Header);
  }

  std::optional<uint64_t> size_;
  Stage stage_ = Stage::Header;
  FieldGatherer record_;
  lzma_stream_flags flags_{};
  lzma_block block_{};
  std::unique_ptr<lzma_index_hash, EndIndex> index_;
  uint64_t paddingSize_ = 0;
  LzmaStream stream_{"XZ"};
};

}  // namespace

std::unique_ptr<Decoder> makeXzDecoder(const DecoderOptions& options) {
  return std::make_unique<XzDecoder>(options);
}

}  // namespace zipwright::codec

#endif
