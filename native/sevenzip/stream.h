#pragma once

#include <memory>

#include "base/bytes.h"

namespace zipwright::sevenzip {

// The output of one coder. Unlike a Source it may stop short, and does so rather than ask for more input
// once it has bytes to give. So when a remote archive throws zip::MissingRange, nothing has been lost, and
// the same call can be made again after the range has been fetched.
class Stream {
 public:
  virtual ~Stream() = default;
  // Gives at least one byte, or none at the end. `out` is not empty.
  virtual size_t readSome(MutableBytes out) = 0;
};

// Appends what one read of up to `most` bytes gives, and returns it. After a throw, `out` is as it was.
ByteView appendSome(Stream& stream, Buffer& out, size_t most);

// A coder's input, with the bytes that it has read and not yet used.
class BufferedInput {
 public:
  explicit BufferedInput(std::unique_ptr<Stream> stream) : stream_(std::move(stream)) {}

  // Reads more if nothing is unused. False at the end.
  bool refill();

  ByteView unused;

 private:
  std::unique_ptr<Stream> stream_;
  Buffer chunk_;
};

}  // namespace zipwright::sevenzip
