// Round trips with a few kilobytes of model memory. A ZIP header asks for at least a megabyte, which a
// fuzzer's inputs would seldom fill. Whatever a decoder is fed, its model sees only some sequence of bytes,
// so this reaches every state that a damaged stream can.

#include <cstdlib>

#include "codec/ppmd/ppmd.h"

using namespace zipwright;
using namespace zipwright::codec;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size < 2) return 0;
  const ppmd::Parameters parameters{
      .order = ppmd::kMinOrder + data[0] / 2 % (ppmd::kMaxOrder - ppmd::kMinOrder + 1),
      .memorySize = static_cast<uint32_t>(4 * kKiB + 64 * data[1]),
      .restoration = static_cast<ppmd::Restoration>(data[0] % 2)};
  const ByteView plain(data + 2, size - 2);

  MemorySink sink;
  const auto encoder = makeBarePpmdEncoder(parameters);
  encoder->write(plain, sink);
  encoder->finish(sink);

  ByteView encoded = sink.buffer().view();
  Buffer decoded(plain.size());
  MutableBytes room = decoded.span();
  const bool complete = makeBarePpmdDecoder(parameters)->decode(encoded, room, true);
  if (!complete || !encoded.empty() || !room.empty() || asText(decoded.view()) != asText(plain)) std::abort();
  return 0;
}
