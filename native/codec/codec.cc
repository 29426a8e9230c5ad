#include "codec/codec.h"

#include <array>

#include "base/error.h"
#include "codec/bzip2/bzip2.h"
#include "codec/deflate/deflate_encoder.h"
#include "codec/deflate/inflater.h"
#include "codec/gzip/gzip.h"
#include "codec/gzip/zlib_stream.h"
#include "codec/legacy/legacy.h"
#include "codec/lzma/lzma_coders.h"
#include "codec/lzw/lzw.h"
#include "codec/ppmd/ppmd.h"
#include "codec/stored.h"
#include "codec/zstd/zstd_coders.h"

namespace zipwright::codec {
namespace {

struct Codec {
  Format format;
  std::unique_ptr<Encoder> (*makeEncoder)(const EncoderOptions&);
  std::unique_ptr<Decoder> (*makeDecoder)(const DecoderOptions&);
};

// The formats of this build.
constexpr Codec kCodecs[] = {
#ifdef ZIPWRIGHT_EXTRACT_ONLY  // the self-extractor's stub
    {Format::Stored, nullptr, makeStoredDecoder},
    {Format::Deflate, nullptr, makeDeflateDecoder},
    {Format::Deflate64, nullptr, makeDeflate64Decoder},
#else
    {Format::Stored, makeStoredEncoder, makeStoredDecoder},
    {Format::Deflate, makeDeflateEncoder, makeDeflateDecoder},
    {Format::Deflate64, makeDeflate64Encoder, makeDeflate64Decoder},
    {Format::Lzw, makeLzwEncoder, makeLzwDecoder},
    {Format::Zlib, makeZlibEncoder, makeZlibDecoder},
    {Format::Gzip, makeGzipEncoder, makeGzipDecoder},
    {Format::Ppmd, makePpmdEncoder, makePpmdDecoder},
    {Format::Shrink, nullptr, makeShrinkDecoder},
    {Format::Implode, nullptr, makeImplodeDecoder},
#if ZIPWRIGHT_WITH_BZIP2
    {Format::Bzip2, makeBzip2Encoder, makeBzip2Decoder},
#endif
#if ZIPWRIGHT_WITH_LZMA
    {Format::Lzma, makeLzmaEncoder, makeLzmaDecoder},
    {Format::Xz, makeXzEncoder, makeXzDecoder},
    {Format::ZipXz, makeZipXzEncoder, makeXzDecoder},
#endif
#if ZIPWRIGHT_WITH_ZSTD
    {Format::Zstd, makeZstdEncoder, makeZstdDecoder},
#endif
#endif
};

// In the order of Format.
constexpr std::array<std::string_view, 14> kNames = {"stored", "deflate", "deflate64", "zlib",   "gzip",
                                                     "bzip2",  "lzw",     "lzma",      "xz",     "zstd",
                                                     "ppmd",   "xz",      "shrink",    "implode"};

const Codec* find(Format format) {
  for (const Codec& codec : kCodecs) {
    if (codec.format == format) return &codec;
  }
  return nullptr;
}

const Codec& require(Format format) {
  const Codec* codec = find(format);
  if (codec == nullptr)
    fail(code::kUnsupported, "this build does not include " + std::string(nameOf(format)));
  return *codec;
}

}  // namespace

std::string_view nameOf(Format format) { return kNames.at(static_cast<size_t>(format)); }

bool isBuiltIn(Format format) { return find(format) != nullptr; }

bool hasEncoder(Format format) { return require(format).makeEncoder != nullptr; }

void checkLevel(int level) {
  if (level >= 0 && level <= kMaxLevel) return;
  fail(code::kInvalid, "expected a compression level from 0 to 9, found " + std::to_string(level));
}

void Encoder::flush(Sink& /*out*/) {
  fail(code::kUnsupported,
       "this format cannot be flushed before its end: use gzip, zlib, deflate, bzip2, xz or zstd");
}

void Encoder::forgetHistory() {
  fail(code::kUnsupported, "this format has no full flush: call flush() without a kind");
}

std::unique_ptr<Encoder> makeEncoder(Format format, const EncoderOptions& options) {
  checkLevel(options.level);
  if (!hasEncoder(format))
    fail(code::kUnsupported, std::string(nameOf(format)) + " can be read but not written");
  return require(format).makeEncoder(options);
}

std::unique_ptr<Decoder> makeDecoder(Format format, const DecoderOptions& options) {
  return require(format).makeDecoder(options);
}

}  // namespace zipwright::codec
