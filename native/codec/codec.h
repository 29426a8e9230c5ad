#pragma once

// The one interface to every compression algorithm. Bad input throws CORRUPT; input that does not even
// begin like the format throws NOT_AN_ARCHIVE; a format left out of the build throws UNSUPPORTED, by
// name. After a throw, an encoder or decoder may only be destroyed. Use each from one thread at a time.

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "base/io.h"
#include "os/threads.h"

namespace zipwright::codec {

// Lzma and Ppmd are framed as in a ZIP entry (APPNOTE 5.8.8 and 5.10.4), and Lzw as by Unix compress.
enum class Format : uint8_t { Stored, Deflate, Deflate64, Zlib, Gzip, Bzip2, Lzw, Lzma, Xz, Zstd, Ppmd };

// The lower-case name, as TypeScript spells it.
std::string_view nameOf(Format format);
// An unknown name is UNSUPPORTED.
Format formatNamed(std::string_view name);
bool isBuiltIn(Format format);

// RFC 1952, 2.3.1. The strings are raw bytes.
struct GzipHeader {
  std::string name;
  std::string comment;
  std::string extra;
  uint32_t modifiedSeconds = 0;
};

constexpr int kDefaultLevel = 6;
constexpr int kMaxLevel = 9;

// A level outside 0 to 9 is EINVAL.
void checkLevel(int level);

struct EncoderOptions {
  int level = kDefaultLevel;  // 0 to 9, on zlib's scale for every format
  os::Threads threads;
  std::optional<uint64_t> sizeHint;  // may only shrink dictionaries; the input may still differ from it
  GzipHeader gzip;
};

// The output is the same for any thread count and however the input is cut into writes. Memory is
// bounded. Work may go on in the pool between calls, but `out` is only used during one.
class Encoder {
 public:
  virtual ~Encoder() = default;
  virtual void write(ByteView input, Sink& out) = 0;
  virtual void finish(Sink& out) = 0;
};

struct DecoderOptions {
  os::Threads threads;
  // The size that the container claims. It ends an LZMA or PPMd stream that has no end marker, and may
  // only shrink allocations.
  std::optional<uint64_t> size;
};

class Decoder {
 public:
  virtual ~Decoder() = default;
  // Moves `input` past what it used and `output` past what it wrote; both may be cut anywhere.
  // Returns true once the data is complete, verified and all written. Otherwise it has filled `output`
  // or used all of `input`. `inputEnded` says that nothing follows `input`, so running out is CORRUPT.
  // Gzip and bzip2 go on through all members and ignore what follows the last.
  virtual bool decode(ByteView& input, MutableBytes& output, bool inputEnded) = 0;
  // The first member's header, once a gzip decoder has read it.
  virtual const GzipHeader* gzipHeader() const { return nullptr; }
};

// Whether bytes after the end of a stream are an error. They are for deflate and zlib, where nothing tells
// junk from a second stream that would be lost.
inline bool endsExactly(Format format) { return format == Format::Deflate || format == Format::Zlib; }
[[noreturn]] void failTrailingBytes(Format format);

std::unique_ptr<Encoder> makeEncoder(Format format, const EncoderOptions& options);
std::unique_ptr<Decoder> makeDecoder(Format format, const DecoderOptions& options);

}  // namespace zipwright::codec
