#include "codec/tail.h"

#include <algorithm>

#include "base/error.h"
#include "codec/bzip2/bzip2_format.h"
#include "codec/signature.h"

namespace zipwright::codec {
namespace {

// RFC 1952, 2.3. No other sign is longer.
constexpr size_t kGzipHeaderSize = 10;

// Whether the method, the flags, the extra flags and the system have values that gzip defines.
bool hasGzipFields(ByteView header) {
  return header.size() >= kGzipHeaderSize && header[2] == 8 && header[3] < 0x20 && (header[8] & ~6) == 0 &&
         (header[9] < 20 || header[9] == 255);
}

// Only signs of 32 bits or more count, which junk is unlikely to hold by chance.
bool holdsStream(ByteView bytes) {
  // Unlike its header, the markers of a bzip2 stream recur up to its end.
  if (bzip2::findMarker(bytes, 0)) return true;
  for (; !bytes.empty(); bytes = bytes.subspan(1)) {
    const uint8_t first = bytes.front();
    if (first != 0x1F && first != 0xFD && first != 0x28 && first != 'L') continue;
    const std::optional<Format> format = formatOfSignature(bytes);
    if (format == Format::Xz || format == Format::Zstd) return true;
    if (format == Format::Lzip && bytes.size() > 4 && bytes[4] <= 1) return true;
    if (format == Format::Gzip && hasGzipFields(bytes)) return true;
  }
  return false;
}

bool isSeparator(uint8_t byte) { return byte == 0 || byte == '\n' || byte == '\r' || byte == ' '; }

}  // namespace

void Tail::take(ByteView& input) {
  while (!input.empty()) {
    const ByteView slice = input.first(std::min(input.size(), 64 * kKiB));
    input = input.subspan(slice.size());
    scan(slice);
    const bool isRefused = format_ == Format::Deflate || (format_ == Format::LzmaFile && hasJunk_);
    if (size_ <= padding_ || !(hasStream_ || isRefused)) continue;
    fail(code::kCorrupt, "more bytes follow the end of the " + std::string(nameOf(format_)) + " stream" +
                             (hasStream_ ? ", with compressed data in them that would be lost" : ""));
  }
}

void Tail::scan(ByteView bytes) {
  size_ += bytes.size();
  hasJunk_ = hasJunk_ || std::any_of(bytes.begin(), bytes.end(), [](uint8_t byte) { return byte != 0; });
  noteOpening(bytes);
  recent_.append(bytes);
  hasStream_ = hasStream_ || opensLikeStream() || (hasJunk_ && holdsStream(recent_.view()));
  recent_.dropFront(recent_.size() - std::min(recent_.size(), kGzipHeaderSize));
}

// Keeps the bytes where another stream would begin. Programs that join zlib streams may separate them.
void Tail::noteOpening(ByteView bytes) {
  if (format_ == Format::Zlib && opening_.empty()) {
    bytes = ByteView(std::find_if_not(bytes.begin(), bytes.end(), isSeparator), bytes.end());
  }
  opening_.append(bytes.first(std::min(bytes.size(), kGzipHeaderSize - opening_.size())));
}

// Weaker signs are enough there: a zlib header, or a gzip header without its magic number.
bool Tail::opensLikeStream() const {
  if (format_ == Format::Zlib) return beginsLikeZlib(opening_.view());
  return format_ == Format::Gzip && hasGzipFields(opening_.view());
}

std::string Tail::warning() const {
  if (!hasJunk_ || size_ <= padding_) return {};
  return "ignored " + std::to_string(size_) + (size_ == 1 ? " byte" : " bytes") + " after the end of the " +
         std::string(nameOf(format_)) + " data";
}

}  // namespace zipwright::codec
