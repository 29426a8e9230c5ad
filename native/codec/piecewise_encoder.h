#pragma once

// Compresses on all cores by cutting the input into long pieces, which a format joins into one stream.

#include "codec/codec.h"
#include "codec/long_work.h"

namespace zipwright::codec {

struct Piece {
  // What ended it.
  enum class Cut : uint8_t { Full, Flush, End };

  ByteView history() const { return input.view().first(historySize); }
  ByteView data() const { return input.view().subspan(historySize); }

  Buffer input;  // the end of the previous piece, then this one's data; it is gone once compressed
  size_t historySize = 0;
  size_t dataSize = 0;  // once it has been cut
  bool isFirst = true;
  Cut cut = Cut::Full;  // only the last piece may have no data
  Buffer compressed;
  size_t paddingSize = 0;  // how much of `compressed` is padding, for a format whose index leaves that out
};

struct PiecePlan {
  size_t dataSize;
  size_t historySize;
  size_t maxHeld;  // how many pieces fit the format's memory budget
};

class PieceFormat {
 public:
  virtual ~PieceFormat() = default;
  virtual PiecePlan plan() const = 0;
  // Sees each piece before it is compressed. Called in order.
  virtual void inspect(const Piece& /*piece*/) {}
  // Fills `piece.compressed`. Called on several threads at once, and may go on after an abort.
  virtual void compress(Piece& piece, const StopSignal& stop) const = 0;
  // Writes a piece, with the stream's header or trailer if it is the first or the last. Called in order.
  virtual void write(const Piece& piece, Sink& out) = 0;
};

std::unique_ptr<Encoder> makePiecewiseEncoder(std::unique_ptr<PieceFormat> format,
                                              const os::Threads& threads);

}  // namespace zipwright::codec
