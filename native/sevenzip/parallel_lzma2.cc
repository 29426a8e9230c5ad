// A writer on several threads compresses pieces of a block apart, and each begins by resetting the
// dictionary. Those are found by stepping from one chunk's header to the next. The reading thread decodes one
// piece as it is read, while the pool decodes the pieces after it into memory.

#include "sevenzip/decoders.h"

#if ZIPWRIGHT_WITH_LZMA

#include <algorithm>

#include "codec/long_work.h"
#include "os/huge_pages.h"
#include "sevenzip/lzma2_chunks.h"
#include "sevenzip/packed_bytes.h"

namespace zipwright::sevenzip {
namespace {

// Shorter pieces are joined, since each costs a decoder and a task.
constexpr uint64_t kShortestPiece = kMiB;
// 7-Zip's pieces are no longer than this. The search for an end gives up here, or after this many chunks.
constexpr uint64_t kLongestPiece = 256 * kMiB;
constexpr size_t kMostChunksSearched = 64 * kKiB;

struct ChunkSizes {
  uint64_t packed = 0;  // with its header
  uint64_t decoded = 0;
  bool resetsDictionary = false;
};

// Nothing at the end of the stream, or at damage, which is left for a decoder to report.
std::optional<ChunkSizes> chunkAt(const RandomAccess& input, uint64_t offset) {
  std::array<uint8_t, 5> header{};
  if (offset + header.size() > input.size()) return std::nullopt;
  input.readAt(offset, header);
  const uint8_t kind = header[0];
  const auto sizeAt = [&](size_t at) { return (uint64_t{header.at(at)} << 8 | header.at(at + 1)) + 1; };
  if (kind == lzma2::kStoredAfterReset || kind == lzma2::kStored)
    return ChunkSizes{3 + sizeAt(1), sizeAt(1), kind == lzma2::kStoredAfterReset};
  if (kind < lzma2::kCompressed) return std::nullopt;
  return ChunkSizes{(kind >= lzma2::kCompressedWithProperties ? 6 : 5) + sizeAt(3),
                    (uint64_t{kind & 0x1FU} << 16) + sizeAt(1), kind >= lzma2::kCompressedAfterReset};
}

// What has been decoded of a piece, then the failure that stopped that or the rest of the piece.
class Lzma2Piece {
 public:
  Lzma2Piece() = default;
  Lzma2Piece(std::unique_ptr<Stream> stream, uint64_t size, uint64_t mostAhead)
      : rest_(std::move(stream)), size_(size), sizeAhead_(std::min({size, mostAhead, kLongestPiece})) {}

  uint64_t sizeAhead() const { return sizeAhead_; }
  uint64_t remaining() const { return size_ - position_; }

  void decodeAhead(const codec::StopSignal& stop) {
    constexpr uint64_t kSliceSize = 256 * kKiB;
    try {
      // Pages are touched only as output fills them, so a false size costs nothing.
      os::preferHugePages(ahead_.extend(static_cast<size_t>(sizeAhead())));
      ahead_.clear();
      for (uint64_t left = sizeAhead(); left > 0; left = sizeAhead() - ahead_.size()) {
        stop.check();
        if (appendSome(*rest_, ahead_, static_cast<size_t>(std::min(left, kSliceSize))).empty()) break;
      }
    } catch (const Error& error) {
      failure_ = error;
    }
    if (ahead_.size() == size_) rest_.reset();
  }

  size_t readSome(MutableBytes out) {
    ByteView unread =
        ahead_.view().subspan(static_cast<size_t>(std::min<uint64_t>(position_, ahead_.size())));
    if (unread.empty() && failure_) throw Error(*failure_);
    const size_t count = unread.empty() ? rest_->readSome(out) : transfer(unread, out);
    position_ += count;
    return count;
  }

 private:
  Buffer ahead_;
  std::optional<Error> failure_;
  std::unique_ptr<Stream> rest_;
  uint64_t size_ = 0;
  uint64_t sizeAhead_ = 0;
  uint64_t position_ = 0;
};

class ParallelLzma2Stream final : public Stream {
 public:
  ParallelLzma2Stream(std::shared_ptr<const RandomAccess> input, ByteView properties,
                      const codec::DecoderOptions& options)
      : input_(std::move(input)),
        properties_(properties),
        options_(options),
        unplanned_(options.size.value_or(0)),
        work_(options.threads) {}

  size_t readSome(MutableBytes out) override {
    if (current_.remaining() == 0) {
      if (work_.empty() && unplanned_ == 0) return 0;
      current_ = {};
      current_ = work_.empty() ? nextPiece() : work_.take();
      bytesAhead_ -= std::min(bytesAhead_, current_.sizeAhead());
    }
    // Whoever wants only the first few entries of a block has no use for its later pieces.
    if (bytesRead_ >= kShortestPiece) planAhead();
    const size_t count = current_.readSome(out);
    bytesRead_ += count;
    return count;
  }

 private:
  // Every so many pieces, as many as there are threads, one is left for the reading thread.
  void planAhead() {
    const unsigned threads = options_.threads.count();
    while (unplanned_ > 0 && work_.size() < threads && bytesAhead_ < options_.maxReadAhead) {
      const bool isForThisThread = planned_ % threads == 0;
      Lzma2Piece piece = nextPiece();
      bytesAhead_ += piece.sizeAhead();
      work_.push([piece = std::move(piece), isForThisThread](const codec::StopSignal& stop) mutable {
        if (!isForThisThread) piece.decodeAhead(stop);
        return std::move(piece);
      });
    }
  }

  Lzma2Piece nextPiece() {
    const uint64_t start = packedPosition_;
    uint64_t size = 0;
    for (size_t chunks = 0;; ++chunks) {
      os::CancelScope::check();
      const bool maySearch = size < unplanned_ && size <= kLongestPiece && chunks < kMostChunksSearched;
      const auto chunk = maySearch ? chunkAt(*input_, packedPosition_) : std::nullopt;
      if (!chunk) {
        size = unplanned_;
        packedPosition_ = input_->size();
      }
      if (!chunk || (chunk->resetsDictionary && size >= kShortestPiece)) break;
      size += chunk->decoded;
      packedPosition_ += chunk->packed;
    }
    unplanned_ -= size;
    ++planned_;
    codec::DecoderOptions options = options_;
    options.size = size;
    return {decodedStream(streamOver(input_, start, packedPosition_), makeLzma2Decoder(properties_, options),
                          size),
            size, options_.maxReadAhead};
  }

  std::shared_ptr<const RandomAccess> input_;
  ByteView properties_;
  codec::DecoderOptions options_;
  uint64_t packedPosition_ = 0;
  uint64_t unplanned_;  // of the output
  size_t planned_ = 0;
  uint64_t bytesAhead_ = 0;
  uint64_t bytesRead_ = 0;
  Lzma2Piece current_;
  codec::LongWork<Lzma2Piece> work_;
};

}  // namespace

std::unique_ptr<Stream> parallelLzma2Stream(std::shared_ptr<const RandomAccess> input, ByteView properties,
                                            const codec::DecoderOptions& options) {
  if (options.threads.count() > 1 && options.size > 2 * kShortestPiece)
    return std::make_unique<ParallelLzma2Stream>(std::move(input), properties, options);
  const uint64_t end = input->size();
  return decodedStream(streamOver(std::move(input), 0, end), makeLzma2Decoder(properties, options),
                       options.size.value_or(0));
}

}  // namespace zipwright::sevenzip

#endif
