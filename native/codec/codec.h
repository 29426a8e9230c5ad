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
// LzmaFile is a .lzma file. ZipXz is Xz written in less memory, since a ZIP writer compresses many entries at
// once.
enum class Format : uint8_t {
  Stored,
  Deflate,
  Deflate64,
  Zlib,
  Gzip,
  Bzip2,
  Lzw,
  Lzma,
  Xz,
  Zstd,
  Ppmd,
  ZipXz,
  Shrink,
  Implode,
  LzmaFile,
  Lzip
};

// The lower-case name, as TypeScript spells it.
std::string_view nameOf(Format format);
bool isBuiltIn(Format format);
// False for a format that is only read.
bool hasEncoder(Format format);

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

constexpr int kMaxWindowBits = 15;

// The settings that only some formats have. zlib's have the meanings and ranges of its deflateInit2.
struct Tuning {
  // For the deflate family: our own encoder has none of these.
  bool needsZlib() const { return !dictionary.view.empty() || strategy || windowBits || memLevel; }

  SharedBytes dictionary;  // for deflate, zlib and zstd
  std::optional<int> strategy;
  std::optional<int> windowBits;
  std::optional<int> memLevel;
  std::optional<int> zstdLevel;  // libzstd's own scale, in place of `level`
};

struct EncoderOptions {
  int level = kDefaultLevel;  // 0 to 9, on zlib's scale for every format
  os::Threads threads;
  std::optional<uint64_t> sizeHint;  // may only shrink dictionaries; the input may still differ from it
  GzipHeader gzip;
  Tuning tuning;
  std::optional<uint64_t> size;  // exactly how long the input is, for zstd to state
};

// The output is the same for any thread count and however the input is cut into writes. Memory is
// bounded. Work may go on in the pool between calls, but `out` is only used during one.
class Encoder {
 public:
  virtual ~Encoder() = default;
  virtual void write(ByteView input, Sink& out) = 0;
  // Writes all that is held, so that a receiver can decode the input so far. UNSUPPORTED in a format that
  // has no way to say so. Where flushes come is part of what the output depends on.
  virtual void flush(Sink& out);
  // After a flush: nothing later will refer to anything earlier. UNSUPPORTED where that cannot be arranged.
  virtual void forgetHistory();
  virtual void finish(Sink& out) = 0;
};

// The strongest presets ask for 256 MiB (7-Zip), 128 MiB (zstd) and 64 MiB (xz).
constexpr uint64_t kDefaultMaxDictionarySize = 1024 * kMiB;

// What the xz blocks that are decoded ahead of their turn may hold between them, in input and output.
constexpr uint64_t kDefaultMaxReadAhead = 160 * kMiB;

// Less, for a caller that limits the output.
constexpr uint64_t readAheadWithin(uint64_t maxOutputSize) {
  return maxOutputSize < kDefaultMaxReadAhead / 4 ? 4 * maxOutputSize : kDefaultMaxReadAhead;
}

struct DecoderOptions {
  os::Threads threads;
  // The size that the container claims. It ends an LZMA or PPMd stream that has no end marker, and may
  // only shrink allocations.
  std::optional<uint64_t> size;
  // A ZIP entry's general purpose flags, which choose among the forms of implode.
  uint16_t zipFlags = 0;
  // The most history that an LZMA, XZ, zstd or PPMd decoder may keep. Pages are touched only as output fills
  // them.
  uint64_t maxDictionarySize = kDefaultMaxDictionarySize;
  // How many bytes of a cipher's padding may follow the data.
  size_t padding = 0;
  uint64_t maxReadAhead = kDefaultMaxReadAhead;
  // For deflate, zlib and zstd. Empty when the caller gave none, and unset when it has no way to, as in an
  // archive.
  std::optional<SharedBytes> dictionary;
  // The deflate family keeps 2^windowBits bytes of history.
  int windowBits = kMaxWindowBits;
};

class Decoder {
 public:
  virtual ~Decoder() = default;
  // Moves `input` past what it used and `output` past what it wrote; both may be cut anywhere.
  // Returns true once the data is complete, verified and all written. Otherwise it has filled `output`
  // or used all of `input`. `inputEnded` says that nothing follows `input`, so running out is CORRUPT.
  // Gzip, bzip2, xz and zstd go on through all members, so they are complete only once the input has ended.
  virtual bool decode(ByteView& input, MutableBytes& output, bool inputEnded) = 0;
  // Says that no input follows that of the next `decode`, without `inputEnded`'s verdict on data that is cut
  // short. A decoder that holds work back for the pool then writes all that it can.
  virtual void expectNoMoreInput() {}
  // The longest history that the data has asked for so far, where that can be many megabytes.
  virtual uint64_t dictionarySize() const { return 0; }
  // The first member's header, once a gzip decoder has read it.
  virtual const GzipHeader* gzipHeader() const { return nullptr; }
  // Once the data is complete: what was tolerated in it, such as junk at its end. Usually empty.
  virtual std::string warning() const { return {}; }
  // A decoder that goes on from here as this one would. Null where that would take too much memory.
  virtual std::unique_ptr<Decoder> clone() const { return nullptr; }
};

std::unique_ptr<Encoder> makeEncoder(Format format, const EncoderOptions& options);
std::unique_ptr<Decoder> makeDecoder(Format format, const DecoderOptions& options);

}  // namespace zipwright::codec
