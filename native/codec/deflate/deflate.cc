#include "codec/deflate/deflate.h"

#include "base/error.h"
#include "codec/deflate/deflate_library.h"
#include "codec/deflate/deflate_stored.h"
#include "codec/deflate/deflater.h"
#include "codec/deflate/incompressible.h"
#include "codec/deflate/inflater.h"

namespace zipwright::codec {
namespace {

// Positions in bits.
struct BlockExtent {
  size_t start;
  size_t end;
};

// libdeflate does not say where its blocks lie, and only their codes can tell.
BlockExtent findFinalBlock(ByteView stream) {
  BitReader reader;
  reader.attach(stream);
  BlockHeader header(DeflateVariant::Deflate);
  for (;;) {
    const size_t start = reader.bitPosition();
    if (!header.read(reader)) failDeflate("the compressor wrote no final block");
    if (header.isStored()) {
      reader.takeBytes(header.storedSize());
    } else {
      skipSymbols(reader, header.codes());
    }
    if (header.isFinal()) return {start, reader.bitPosition()};
  }
}

// Turns the complete stream at the end of `out` into blocks that others can follow.
void reopenStream(Buffer& out, size_t offset) {
  const MutableBytes stream = out.span().subspan(offset);
  const BlockExtent block = findFinalBlock(stream);
  stream[block.start / 8] &= static_cast<uint8_t>(~(1U << block.start % 8));
  const unsigned lastBits = block.end % 8;
  if (lastBits == 0) return;
  // An empty stored block reaches the next byte boundary.
  const auto lastByte = static_cast<uint32_t>(lowBits(stream.back(), lastBits));
  out.resize(out.size() - 1);
  BitWriter writer(out);
  writer.put(lastByte, lastBits);
  putStoredBlocks(writer, {}, false);
}

// libdeflate's output is the smaller at the highest two levels.
bool suitsLibrary(int level) { return level >= 8; }

void putLibraryBlocks(ByteView input, int level, bool endsStream, Buffer& out) {
  const size_t offset = out.size();
  deflateWithLibrary(input, level, out);
  if (!endsStream) reopenStream(out, offset);
}

// libdeflate cannot refer to a history. The loss matters only when the output is short, so then our own
// compressor runs too, and the shorter result is kept.
void putShorterBlocks(ByteView history, ByteView input, int level, bool endsStream, Buffer& out) {
  const size_t offset = out.size();
  putLibraryBlocks(input, level, endsStream, out);
  const size_t size = out.size() - offset;
  if (history.empty() || size > 2 * history.size()) return;
  Buffer ours;
  deflateWithOurOwn(history, input, DeflateVariant::Deflate, level, endsStream, ours);
  if (ours.size() >= size) return;
  out.resize(offset);
  out.append(ours.view());
}

}  // namespace

void putDeflateBlocks(ByteView history, ByteView input, DeflateVariant variant, int level, bool endsStream,
                      Buffer& out) {
  checkLevel(level);
  history = windowOf(history, variant);
  const bool isDeflate = variant == DeflateVariant::Deflate;
  if (input.empty()) {
    if (endsStream) out.append(kDeflateEnd);
  } else if (level == 0 || (level < kMaxLevel && isDeflate && isIncompressible(history, input))) {
    BitWriter writer(out);
    putStoredBlocks(writer, input, endsStream);
  } else if (isDeflate && suitsLibrary(level)) {
    putShorterBlocks(history, input, level, endsStream, out);
  } else {
    deflateWithOurOwn(history, input, variant, level, endsStream, out);
  }
}

bool inflateExactly(ByteView input, MutableBytes output) {
  try {
    return Inflater().decode(input, output, true) && output.empty();
  } catch (const Error&) {
    return false;
  }
}

}  // namespace zipwright::codec
