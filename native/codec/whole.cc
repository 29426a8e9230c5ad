#include "codec/whole.h"

#include <algorithm>

#include "base/little_endian.h"
#include "codec/deflate/deflate.h"
#include "codec/gzip/gzip.h"
#include "codec/gzip/zlib_stream.h"
#include "codec/signature.h"
#include "os/cancel_scope.h"

namespace zipwright::codec {
namespace {

// Short input to the deflate family is compressed from where it lies, straight into the result.
std::optional<Buffer> encodeInPlace(Format format, ByteView input, const EncoderOptions& options) {
  if (input.size() > kDeflatePieceSize || options.tuning.needsZlib()) return std::nullopt;
  if (format == Format::Gzip) return encodeFramedPiece(gzipFrame(options), input, options.level);
  if (format == Format::Zlib) return encodeFramedPiece(zlibFrame(options), input, options.level);
  if (format != Format::Deflate) return std::nullopt;
  Buffer out;
  deflateWhole(input, options.level, out);
  return out;
}

// A claimed size saves growing the output, and is believed as far as the size of the input bears it out.
uint64_t firstOutputSize(ByteView input, std::optional<uint64_t> claim) {
  if (!claim && formatOfSignature(input) == Format::Gzip && input.size() >= sizeof(uint32_t)) {
    claim = loadLittle<uint32_t>(input.last(sizeof(uint32_t)).data());
  }
  const uint64_t inputSize = input.size();
  // The inflater is at its fastest with some room to spare.
  if (claim) return std::min(*claim, 16 * inputSize + 64 * kKiB) + 2 * kCopyOvershoot;
  return 4 * inputSize + 4 * kKiB;
}

}  // namespace

Buffer encodeWhole(Format format, ByteView input, const EncoderOptions& options, uint64_t limit) {
  checkLevel(options.level);
  if (std::optional<Buffer> out = encodeInPlace(format, input, options)) {
    if (out->size() > limit) failOutputLimit(limit);
    return std::move(*out);
  }
  MemorySink sink(limit);
  const auto encoder = makeEncoder(format, options);
  encoder->write(input, sink);
  encoder->finish(sink);
  return sink.take();
}

Buffer decodeWhole(Decoder& decoder, ByteView input, std::optional<uint64_t> size, uint64_t limit) {
  Buffer out;
  uint64_t growth = firstOutputSize(input, size);
  for (bool complete = false; !complete; growth = std::max<uint64_t>(out.size(), 64 * kKiB)) {
    os::CancelScope::check();
    // One byte past the limit tells output that ends there from output that goes on.
    MutableBytes room = out.extend(static_cast<size_t>(std::min(growth, limit - out.size()) + 1));
    complete = decoder.decode(input, room, true);
    out.resize(out.size() - room.size());
    if (out.size() > limit) failOutputLimit(limit);
  }
  return out;
}

}  // namespace zipwright::codec
