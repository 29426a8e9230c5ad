#include "codec/codec.h"

#include "base/error.h"
#include "codec/bzip2/bzip2.h"
#include "codec/codec_table.h"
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

using namespace std::string_view_literals;

// The self-extractor's stub has no encoders, and only the decoders of ordinary ZIPs.
#ifdef ZIPWRIGHT_EXTRACT_ONLY
constexpr bool kIsStub = true;
#else
constexpr bool kIsStub = false;
#endif

// These two are worked out by the compiler, so what they leave out is not linked.
constexpr Coders evenInStub(Coders coders) { return kIsStub ? Coders{nullptr, coders.makeDecoder} : coders; }
constexpr Coders builtIf(bool isBuilt, Coders coders) { return isBuilt && !kIsStub ? coders : Coders{}; }

// Every codec, once. Its twin for TypeScript is ts/base/codecs.ts.
constexpr Codec kCodecs[] = {
    {Format::Stored, "stored", evenInStub({makeStoredEncoder, makeStoredDecoder})},
    {Format::Deflate, "deflate", evenInStub({makeDeflateEncoder, makeDeflateDecoder})},
    {Format::Deflate64, "deflate64", evenInStub({makeDeflate64Encoder, makeDeflate64Decoder})},
    {Format::Gzip, "gzip", builtIf(true, {makeGzipEncoder, makeGzipDecoder}), "\x1F\x8B"},
    {Format::Zlib, "zlib", builtIf(true, {makeZlibEncoder, makeZlibDecoder})},
    {Format::Bzip2, "bzip2", builtIf(ZIPWRIGHT_WITH_BZIP2, {makeBzip2Encoder, makeBzip2Decoder}), "BZh"},
    {Format::Xz, "xz", builtIf(ZIPWRIGHT_WITH_LZMA, {makeXzEncoder, makeXzDecoder}), "\xFD\x37zXZ\0"sv},
    {Format::Zstd, "zstd", builtIf(ZIPWRIGHT_WITH_ZSTD, {makeZstdEncoder, makeZstdDecoder}),
     "\x28\xB5\x2F\xFD"},
    {Format::Lzw, "lzw", builtIf(true, {makeLzwEncoder, makeLzwDecoder}), "\x1F\x9D"},
    {Format::Lzip, "lzip", builtIf(ZIPWRIGHT_WITH_LZMA, {nullptr, makeLzipDecoder}), "LZIP"},
    {Format::LzmaFile, "lzma", builtIf(ZIPWRIGHT_WITH_LZMA, {nullptr, makeLzmaFileDecoder})},
    {Format::Lzma, "lzma", builtIf(ZIPWRIGHT_WITH_LZMA, {makeLzmaEncoder, makeLzmaDecoder})},
    {Format::ZipXz, "xz", builtIf(ZIPWRIGHT_WITH_LZMA, {makeZipXzEncoder, makeXzDecoder})},
    {Format::Ppmd, "ppmd", builtIf(true, {makePpmdEncoder, makePpmdDecoder})},
    {Format::Shrink, "shrink", builtIf(true, {nullptr, makeShrinkDecoder})},
    {Format::Implode, "implode", builtIf(true, {nullptr, makeImplodeDecoder})},
};

const Codec& rowOf(Format format) {
  for (const Codec& codec : kCodecs) {
    if (codec.format == format) return codec;
  }
  fail(code::kInvalid, "the table of codecs lacks a format");
}

const Coders& require(Format format) {
  if (!isBuiltIn(format))
    fail(code::kUnsupported, "this build does not include " + std::string(nameOf(format)));
  return rowOf(format).coders;
}

}  // namespace

std::span<const Codec> everyCodec() { return kCodecs; }

std::string_view nameOf(Format format) { return rowOf(format).name; }

bool isBuiltIn(Format format) { return rowOf(format).coders.makeDecoder != nullptr; }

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
