#include "codec/bzip2/bzip2_block.h"

#if ZIPWRIGHT_WITH_BZIP2

#include <bzlib.h>

#include <algorithm>
#include <string>

#include "base/error.h"
#include "codec/bzip2/bzip2_format.h"
#include "codec/bzip2/straighten_links.h"

namespace zipwright::codec::bzip2 {

struct BlockDecoder::Stream : bz_stream {
  Stream() : bz_stream{} {
    if (BZ2_bzDecompressInit(this, 0, 0) != BZ_OK) throw std::bad_alloc();
  }
  ~Stream() { BZ2_bzDecompressEnd(this); }

  void setInput(ByteView bytes) {
    next_in = const_cast<char*>(asText(bytes).data());
    avail_in = static_cast<unsigned>(bytes.size());
  }

  void run(const char* fault) {
    const int status = BZ2_bzDecompress(this);
    if (status == BZ_MEM_ERROR) throw std::bad_alloc();
    if (status != BZ_OK) fail(code::kCorrupt, fault);
  }
};

BlockDecoder::BlockDecoder(int digit) : stream_(std::make_unique<Stream>()) {
  feed(asBytes(std::string(kSignature) + static_cast<char>('0' + digit)));
}

BlockDecoder::~BlockDecoder() = default;

// With no room for output, libbz2 leaves input unused only when it has come to the end of the block.
size_t BlockDecoder::feed(ByteView bytes) {
  stream_->setInput(bytes);
  stream_->run("a bzip2 block is damaged");
  parsed_ = stream_->avail_in > 0;
  return bytes.size() - stream_->avail_in;
}

void BlockDecoder::parse(ByteView bytes, unsigned skipped) {
  std::array<uint8_t, 16 * kKiB> shifted;
  while (!parsed_ && bytes.size() >= kLookahead) {
    const MutableBytes piece(shifted.data(), std::min(shifted.size(), bytes.size() - kLookahead + 1));
    copyShifted(bytes, skipped, piece);
    const size_t count = feed(piece);
    bytesTaken_ += count;
    bytes = bytes.subspan(count);
  }
  if (!parsed_) return;
  straightenLinks(*stream_);
  // libbz2 takes these only after it has written the block and checked its CRC.
  copyShifted(bytes, skipped, nextMarker_);
  stream_->setInput(nextMarker_);
}

void BlockDecoder::expand(MutableBytes& output) {
  const auto room = static_cast<unsigned>(std::min(output.size(), 1024 * kMiB));
  stream_->next_out = reinterpret_cast<char*>(output.data());
  stream_->avail_out = room;
  stream_->run("a bzip2 block is damaged: its CRC or its length is wrong");
  output = output.subspan(room - stream_->avail_out);
  if (stream_->avail_in == 0) stream_.reset();
}

void BlockDecoder::expandAhead() {
  ahead_.resize(2 * kMiB);
  MutableBytes room = ahead_.span();
  expand(room);
  unread_ = ahead_.view().first(ahead_.size() - room.size());
}

bool BlockDecoder::read(MutableBytes& output) {
  transfer(unread_, output);
  while (stream_ && !output.empty()) expand(output);
  return !stream_ && unread_.empty();
}

}  // namespace zipwright::codec::bzip2

#endif
