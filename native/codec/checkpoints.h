#pragma once

// Copies of a decoder, taken during one pass over compressed data, from which later reads can start in the
// middle. The idea is that of zlib's example zran.

#include <functional>
#include <vector>

#include "codec/codec.h"

namespace zipwright::codec {

class Checkpoints {
 public:
  using MakeDecoder = std::function<std::unique_ptr<Decoder>(const os::Threads&)>;

  // How many bytes a decoder had used and written.
  struct Position {
    uint64_t input = 0;
    uint64_t output = 0;
  };

  // `inputSize` is that of all the compressed data.
  Checkpoints(MakeDecoder makeDecoder, uint64_t inputSize);

  // Decoder::decode, for every step of the pass.
  bool decode(Decoder& decoder, ByteView& input, MutableBytes& output, bool inputEnded);

  // In rising order. The first is the start, and for a decoder that cannot be cloned it is the only one.
  std::vector<Position> positions() const;
  // A decoder that goes on from `positions()[index]`. Any thread may call it once the pass has ended.
  std::unique_ptr<Decoder> resume(size_t index, const os::Threads& threads) const;

 private:
  struct Checkpoint {
    Position position;
    std::unique_ptr<Decoder> decoder;
  };

  bool isDue(Position last, Position now) const;
  void thinOut();

  MakeDecoder makeDecoder_;
  uint64_t inputSpacing_;
  uint64_t outputSpacing_;
  Position position_;
  std::vector<Checkpoint> checkpoints_;
};

}  // namespace zipwright::codec
