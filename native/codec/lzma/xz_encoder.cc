// Writes one .xz stream whose blocks are compressed apart, in the sizes that `xz -T` chooses.

#include "codec/lzma/lzma_coders.h"

#if ZIPWRIGHT_WITH_LZMA

#include <algorithm>
#include <array>

#include "codec/lzma/lzma_encoding.h"
#include "codec/piecewise_encoder.h"

namespace zipwright::codec {
namespace {

constexpr lzma_check kCheck = LZMA_CHECK_CRC64;
// Enough for 14 threads at the default level, and for 2 at the highest.
constexpr uint64_t kMemoryBudget = uint64_t{2048} * kMiB;

struct EndIndex {
  void operator()(lzma_index* index) const { lzma_index_end(index, nullptr); }
};

class XzFormat final : public PieceFormat {
 public:
  explicit XzFormat(int level) : level_(level) {
    if (!index_) throw std::bad_alloc();
  }

  PiecePlan plan() const override {
    const size_t blockSize = std::max(size_t{3} * lzmaSettings(level_, UINT64_MAX).dict_size, kMiB);
    const uint64_t memory = lzma_easy_encoder_memusage(level_) + 2 * blockSize;
    return {blockSize, 0, static_cast<size_t>(kMemoryBudget / memory)};
  }

  void compress(Piece& piece, const StopSignal& stop) const override {
    const ByteView data = piece.data();
    if (data.empty()) return;
    lzma_options_lzma settings = lzmaSettings(level_, data.size());
    lzma_filter filters[] = {{LZMA_FILTER_LZMA2, &settings}, {LZMA_VLI_UNKNOWN, nullptr}};
    // These sizes only reserve room in the header.
    lzma_block block{.check = kCheck,
                     .compressed_size = 2 * data.size() + kKiB,
                     .uncompressed_size = data.size(),
                     .filters = filters};
    LzmaStream stream("XZ");
    useHugePages(stream);
    stream.check(lzma_block_header_size(&block));
    stream.check(lzma_block_encoder(stream.get(), &block));
    piece.compressed.resize(block.header_size);
    encodeAll(stream, data, piece.compressed, [&](size_t /*size*/) { stop.check(); });
    piece.paddingSize = piece.compressed.size() - static_cast<size_t>(lzma_block_unpadded_size(&block));

    // Sizes let a reader hand the block to a thread. A lone block gains nothing by that, and a flushed one
    // should be read at once.
    if (piece.cut == Piece::Cut::Flush || (piece.isFirst && piece.cut == Piece::Cut::End)) {
      block.compressed_size = block.uncompressed_size = LZMA_VLI_UNKNOWN;
    }
    stream.check(lzma_block_header_encode(&block, piece.compressed.data()));
  }

  void write(const Piece& piece, Sink& out) override {
    if (piece.isFirst) writeFlags(lzma_stream_header_encode, out);
    if (piece.dataSize > 0) {
      out.write(piece.compressed.view());
      const size_t unpaddedSize = piece.compressed.size() - piece.paddingSize;
      checkLzma("XZ", lzma_index_append(index_.get(), nullptr, unpaddedSize, piece.dataSize));
    }
    if (piece.cut != Piece::Cut::End) return;
    Buffer index(static_cast<size_t>(lzma_index_size(index_.get())));
    size_t position = 0;
    checkLzma("XZ", lzma_index_buffer_encode(index_.get(), index.data(), &position, index.size()));
    out.write(index.view());
    writeFlags(lzma_stream_footer_encode, out);
  }

 private:
  template <typename Encode>
  void writeFlags(Encode encode, Sink& out) const {
    const lzma_stream_flags flags{.backward_size = lzma_index_size(index_.get()), .check = kCheck};
    std::array<uint8_t, LZMA_STREAM_HEADER_SIZE> record{};
    checkLzma("XZ", encode(&flags, record.data()));
    out.write(record);
  }

  int level_;
  std::unique_ptr<lzma_index, EndIndex> index_{lzma_index_init(nullptr)};
};

}  // namespace

std::unique_ptr<Encoder> makeXzEncoder(const EncoderOptions& options) {
  return makePiecewiseEncoder(std::make_unique<XzFormat>(options.level), options.threads);
}

}  // namespace zipwright::codec

#endif
