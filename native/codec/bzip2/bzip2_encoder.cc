// libbz2 turns each block's worth of input into a stream of its own, on any thread. The blocks are then cut
// out of those streams and joined bit by bit, because ZIP readers stop at the end of the first stream.

#include "codec/bzip2/bzip2.h"

#if ZIPWRIGHT_WITH_BZIP2

#include <bzlib.h>

#include <algorithm>
#include <array>
#include <vector>

#include "base/error.h"
#include "codec/bzip2/bzip2_format.h"
#include "codec/bzip2/libbz2_state.h"
#include "codec/crc32.h"

namespace zipwright::codec {
namespace {

using namespace bzip2;

constexpr std::array<int, kMaxLevel + 1> kDigitOfLevel = {1, 1, 2, 3, 5, 7, 9, 9, 9, 9};

// Input for exactly one block. bzip2 first shortens a run of 4 to 255 equal bytes to four and a count, so
// a block may stand for 45 MB. Keeping runs the same way measures the block and bounds the memory.
class BlockInput {
 public:
  static constexpr size_t kShortestRun = 4;
  static constexpr size_t kLongestRun = 255;

  // libbz2 closes a block this far short of its nominal size.
  explicit BlockInput(int digit) : capacity_(digit * kBlockSizeUnit - 19) {}

  bool empty() const { return bytes_.empty(); }
  bool full() const { return size() >= capacity_; }

  void fill(ByteView& input) {
    while (!input.empty() && !full()) {
      input = input.subspan(runLength_ < kShortestRun ? takeUpToRun(input) : takeRestOfRun(input));
    }
  }

  template <typename Consumer>
  void replay(Consumer consume) const {
    std::array<uint8_t, kLongestRun> repeated{};
    size_t done = 0;
    for (const Run& run : runs_) {
      if (run.omitted == 0) continue;
      consume(bytes_.view().subspan(done, run.end - done));
      done = run.end;
      std::fill_n(repeated.begin(), run.omitted, bytes_.view()[done - 1]);
      consume(ByteView(repeated).first(run.omitted));
    }
    if (done < bytes_.size()) consume(bytes_.view().subspan(done));
  }

  // Writes the block as bzip2 sorts it, with each run shortened, and returns its size.
  size_t writeShortened(uint8_t* out) const {
    const uint8_t* done = bytes_.data();
    for (const Run& run : runs_) {
      out = std::copy(done, bytes_.data() + run.end, out);
      done = bytes_.data() + run.end;
      *out++ = run.omitted;
    }
    std::copy(done, bytes_.data() + bytes_.size(), out);
    return size();
  }

 private:
  struct Run {
    uint32_t end;
    uint8_t omitted;
  };

  size_t size() const { return bytes_.size() + runs_.size(); }

  size_t takeUpToRun(ByteView input) {
    const size_t limit = std::min(input.size(), capacity_ - size());
    size_t length = runLength_;
    uint8_t previous = empty() ? 0 : bytes_.view().back();
    size_t count = 0;
    for (; count < limit && length < kShortestRun; ++count) {
      length = length * static_cast<size_t>(input[count] == previous) + 1;
      previous = input[count];
    }
    bytes_.append(input.first(count));
    runLength_ = length;
    if (length == kShortestRun) runs_.push_back({static_cast<uint32_t>(bytes_.size()), 0});
    return count;
  }

  size_t takeRestOfRun(ByteView input) {
    const size_t limit = std::min(input.size(), kLongestRun - runLength_);
    const uint8_t repeated = bytes_.view().back();
    size_t count = 0;
    while (count < limit && input[count] == repeated) ++count;
    runs_.back().omitted += static_cast<uint8_t>(count);
    runLength_ = count < input.size() ? 0 : runLength_ + count;
    return count;
  }

  size_t capacity_;
  Buffer bytes_;
  std::vector<Run> runs_;
  size_t runLength_ = 0;
};

#ifdef ZIPWRIGHT_PINNED_LIBRARIES
uint8_t mirrored(uint8_t byte) {
  byte = static_cast<uint8_t>((byte & 0x55) << 1 | (byte >> 1 & 0x55));
  byte = static_cast<uint8_t>((byte & 0x33) << 2 | (byte >> 2 & 0x33));
  return std::rotl(byte, 4);
}

// bzip2's CRC is ZIP's with the bits in the other order, and the processor has help for ZIP's.
uint32_t crcOfBlock(const BlockInput& input) {
  std::array<uint8_t, 4 * kKiB> pending{};
  size_t count = 0;
  uint32_t crc = 0;
  const auto addPending = [&] {
    std::transform(pending.begin(), pending.end(), pending.begin(),
                   [](uint8_t byte) { return mirrored(byte); });
    crc = crc32(ByteView(pending).first(std::exchange(count, 0)), crc);
  };
  input.replay([&](ByteView bytes) {
    while (!bytes.empty()) {
      MutableBytes room = MutableBytes(pending).subspan(count);
      count += transfer(bytes, room);
      if (room.empty()) addPending();
    }
  });
  addPending();
  uint32_t result = 0;
  for (int shift = 0; shift < 32; shift += 8)
    result = result << 8 | mirrored(static_cast<uint8_t>(crc >> shift));
  return result;
}
#endif

class Compressor {
 public:
  explicit Compressor(int digit) {
    if (BZ2_bzCompressInit(&stream_, digit, 0, 0) != BZ_OK) throw std::bad_alloc();
  }
  ~Compressor() { BZ2_bzCompressEnd(&stream_); }
  Compressor(const Compressor&) = delete;
  Compressor& operator=(const Compressor&) = delete;

  Buffer compress(const BlockInput& input) {
    load(input);
    Buffer out;
    for (int status = BZ_FINISH_OK; status != BZ_STREAM_END;) {
      constexpr unsigned kStep = 64 * kKiB;
      stream_.next_out = reinterpret_cast<char*>(out.extend(kStep).data());
      stream_.avail_out = kStep;
      status = BZ2_bzCompress(&stream_, BZ_FINISH);
      check(status >= BZ_OK);
      out.resize(out.size() - stream_.avail_out);
    }
    return out;
  }

 private:
  void load(const BlockInput& input) {
#ifdef ZIPWRIGHT_PINNED_LIBRARIES
    // libbz2 would shorten the runs again, a byte at a time.
    EState& state = *static_cast<EState*>(stream_.state);
    const size_t size = input.writeShortened(state.block);
    for (const uint8_t byte : ByteView(state.block, size)) state.inUse[byte] = 1;
    state.nblock = static_cast<int>(size);
    state.blockCRC = ~crcOfBlock(input);
#else
    input.replay([this](ByteView bytes) {
      stream_.next_in = const_cast<char*>(asText(bytes).data());
      stream_.avail_in = static_cast<unsigned>(bytes.size());
      check(BZ2_bzCompress(&stream_, BZ_RUN) == BZ_RUN_OK && stream_.avail_in == 0);
    });
#endif
  }

  static void check(bool succeeded) {
    if (!succeeded) fail("EIO", "libbz2 could not compress a block");
  }

  bz_stream stream_{};
};

// Joins the blocks of one-block streams.
class StreamWriter {
 public:
  explicit StreamWriter(int digit) {
    bytes_.append(asBytes(kSignature));
    put('0' + digit, 8);
  }

  void addBlockOf(ByteView stream, Sink& out) {
    const ByteView block = stream.subspan(kHeaderSize);
    const uint64_t latestEnd = block.size() * 8 - kMarkerBits - kCrcBits;
    const uint64_t end = findMarker(block, latestEnd - 7).value();
    crc_ = addToStreamCrc(crc_, static_cast<uint32_t>(bitsAt(block, kMarkerBits, kCrcBits)));

    const unsigned head = (8 - spareCount_) % 8;
    put(bitsAt(block, 0, head), head);
    const size_t wholeBytes = (end - head) / 8;
    copyShifted(block, head, bytes_.extend(wholeBytes));
    const auto tail = static_cast<unsigned>((end - head) % 8);
    put(bitsAt(block, end - tail, tail), tail);
    out.write(bytes_.view());
    bytes_.clear();
  }

  void finish(Sink& out) {
    put(kEndMarker, kMarkerBits);
    put(crc_, kCrcBits);
    put(0, (8 - spareCount_) % 8);
    out.write(bytes_.view());
  }

 private:
  void put(uint64_t bits, unsigned count) {
    spare_ = spare_ << count | bits;
    for (spareCount_ += count; spareCount_ >= 8; spareCount_ -= 8) {
      bytes_.extend(1)[0] = static_cast<uint8_t>(spare_ >> (spareCount_ - 8));
    }
  }

  Buffer bytes_;
  uint64_t spare_ = 0;
  unsigned spareCount_ = 0;
  uint32_t crc_ = 0;
};

class Bzip2Encoder final : public Encoder {
 public:
  explicit Bzip2Encoder(const EncoderOptions& options)
      : digit_(kDigitOfLevel.at(options.level)),
        maxQueued_(maxQueuedBlocks(options.threads)),
        block_(digit_),
        writer_(digit_),
        work_(options.threads, os::Tasks::SelfContained) {}

  void write(ByteView input, Sink& out) override {
    holdsInput_ = holdsInput_ || !input.empty();
    for (block_.fill(input); block_.full(); block_.fill(input)) {
      work_.push([block = std::exchange(block_, BlockInput(digit_)), digit = digit_] {
        return Compressor(digit).compress(block);
      });
      while (work_.size() > maxQueued_ || work_.nextIsReady()) writer_.addBlockOf(work_.take().view(), out);
    }
  }

  // A block does not end on a byte boundary, so a flush ends the stream, and more input begins another.
  void flush(Sink& out) override {
    if (holdsInput_) endStream(out);
  }

  // Blocks never refer to each other.
  void forgetHistory() override {}

  void finish(Sink& out) override {
    if (holdsInput_ || !hasEndedStream_) endStream(out);
  }

 private:
  void endStream(Sink& out) {
    if (!block_.empty())
      work_.pushReady(Compressor(digit_).compress(std::exchange(block_, BlockInput(digit_))));
    while (!work_.empty()) writer_.addBlockOf(work_.take().view(), out);
    std::exchange(writer_, StreamWriter(digit_)).finish(out);
    holdsInput_ = false;
    hasEndedStream_ = true;
  }

  bool holdsInput_ = false;
  bool hasEndedStream_ = false;
  int digit_;
  size_t maxQueued_;
  BlockInput block_;
  StreamWriter writer_;
  os::OrderedWork<Buffer> work_;
};

}  // namespace

std::unique_ptr<Encoder> makeBzip2Encoder(const EncoderOptions& options) {
  return std::make_unique<Bzip2Encoder>(options);
}

}  // namespace zipwright::codec

#endif
