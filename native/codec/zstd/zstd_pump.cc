#include "codec/zstd/zstd_pump.h"

#include <algorithm>
#include <array>

#include "base/little_endian.h"
#include "codec/zstd/xxh64.h"
#include "codec/zstd/zstd_status.h"
#include "os/cancel_scope.h"
#include "os/huge_pages.h"

namespace zipwright::codec {

ByteView ZstdPump::peek(size_t count) {
  constexpr size_t kReadSize = 512 * kKiB;
  if (unread_.size() >= count || inputEnded_) return unread_;
  chunk_.dropFront(chunk_.size() - unread_.size());
  const size_t missing = kReadSize - input_.read(chunk_.extend(kReadSize));
  chunk_.resize(chunk_.size() - missing);
  inputEnded_ = missing > 0;
  unread_ = chunk_.view();
  return unread_;
}

ByteView ZstdPump::take(size_t count) {
  if (peek(count).size() < count) fail(code::kCorrupt, "the zstd data is truncated");
  return std::exchange(unread_, unread_.subspan(count)).first(count);
}

size_t ZstdPump::read(MutableBytes out) {
  size_t count = transfer(standIn_, out);
  count += transfer(unread_, out);
  return inputEnded_ || out.empty() ? count : count + input_.read(out);
}

#if ZIPWRIGHT_WITH_ZSTD

namespace {

// The history of a frame, as a ring that is written out a run of blocks at a time.
class History {
 public:
  History(size_t window, Sink& out, const os::Control& control)
      // libzstd needs the window and two blocks. Nor may a block reach the two runs that are not yet written.
      : ring_(std::max(window, 4 * kRunSize) + 3 * kBlockRoom),
        out_(out),
        control_(control),
        writes_(control.threads()) {
    os::preferHugePages(ring_.span());
  }

  MutableBytes roomForBlock() {
    const bool wraps = ring_.size() - end_ < kBlockRoom;
    if (wraps || end_ - start_ >= kRunSize) writeRun();
    if (wraps) start_ = end_ = 0;
    return ring_.span().subspan(end_, kBlockRoom);
  }
  void addBlock(size_t size) { end_ += size; }

  // Writes the rest, and gives the frame's checksum.
  uint32_t finish() {
    writeRun();
    writes_.finishOldest();
    return static_cast<uint32_t>(checksum_.digest());
  }

 private:
  static constexpr size_t kRunSize = 512 * kKiB;
  // libzstd is at its fastest when it may copy a little past the end.
  static constexpr size_t kBlockRoom = ZSTD_BLOCKSIZE_MAX + 64;

  void writeRun() {
    if (std::exchange(isWriting_, true)) writes_.finishOldest();
    writes_.push([this, run = ring_.view().subspan(start_, end_ - start_)] {
      const os::CancelScope scope(control_);
      checksum_.add(run);
      out_.write(run);
    });
    start_ = end_;
  }

  Buffer ring_;
  size_t start_ = 0;  // of the blocks that have not been handed over
  size_t end_ = 0;
  Sink& out_;
  const os::Control& control_;
  Xxh64 checksum_;
  bool isWriting_ = false;
  os::TaskQueue writes_;
};

}  // namespace

void ZstdPump::pumpFirstFrame(Sink& out, uint64_t maxDictionarySize, const os::Control& control) {
  const ByteView start = peek(ZSTD_FRAMEHEADERSIZE_MAX);
  ZSTD_frameHeader header{};
  if (ZSTD_getFrameHeader(&header, start.data(), start.size()) != 0) return;
  const uint64_t window = std::min(header.windowSize, header.frameContentSize);
  if (header.frameType != ZSTD_frame || header.dictID != 0 || window > maxDictionarySize) return;

  const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(), ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  checkZstd(ZSTD_DCtx_setParameter(context.get(), ZSTD_d_forceIgnoreChecksum, ZSTD_d_ignoreChecksum));
  checkZstd(ZSTD_decompressBegin(context.get()));
  History history(static_cast<size_t>(window), out, control);
  ByteView part;
  while (const size_t size = ZSTD_nextSrcSizeToDecompress(context.get())) {
    control.checkCancelled();
    part = take(size);
    const MutableBytes room = history.roomForBlock();
    const size_t result = ZSTD_decompressContinue(context.get(), room.data(), room.size(), part.data(), size);
    checkZstdNeedsNoDictionary(result);
    history.addBlock(checkZstd(result));
  }
  const uint32_t checksum = history.finish();
  // The checksum is the last part of a frame.
  if (header.checksumFlag != 0 && loadLittle<uint32_t>(part.data()) != checksum)
    fail(code::kCorrupt, "the zstd data is damaged: its checksum does not match");
  // RFC 8878, 3.1.2.
  static constexpr std::array<uint8_t, 8> kSkippableFrame = {0x50, 0x2A, 0x4D, 0x18};
  standIn_ = kSkippableFrame;
}

#else

void ZstdPump::pumpFirstFrame(Sink& /*out*/, uint64_t /*maxDictionarySize*/, const os::Control& /*control*/) {
}

#endif

}  // namespace zipwright::codec
