#pragma once

#include "jobs/transform.h"

namespace zipwright::jobs {

// Compresses or decompresses over many short jobs, so that no thread waits for input or for a reader.
// One job at a time. After a failure, every step fails the same way.
class CodecSession {
 public:
  static constexpr size_t kDecodedPerStep = 512 * kKiB;

  CodecSession(const Coding& coding, const os::Threads& threads);
  // Decodes without a limit.
  explicit CodecSession(std::unique_ptr<codec::Decoder> decoder)
      : limit_(std::numeric_limits<uint64_t>::max()), decoder_(std::move(decoder)) {}

  // Moves `input` past what it used and adds to `output`. An encoder uses all of `input`; a decoder stops
  // after kDecodedPerStep bytes. Returns true when there is more to do without further input.
  bool step(ByteView& input, bool inputEnded, MemorySink& output);
  // For an encoder: Encoder::flush, and then forgetHistory if `isFull`.
  void flush(bool isFull, MemorySink& output);
  // Empty until a decoder is complete, and usually then too.
  std::string warning() const { return complete_ && decoder_ ? decoder_->warning() : std::string(); }

 private:
  // Remembers a failure, and holds the output to its limit.
  template <typename Work>
  void guard(MemorySink& output, Work work);
  void encode(ByteView& input, bool inputEnded, Sink& output);
  bool decode(ByteView& input, bool inputEnded, Buffer& output);

  uint64_t limit_;
  std::unique_ptr<codec::Encoder> encoder_;
  std::unique_ptr<codec::Decoder> decoder_;
  uint64_t outputSize_ = 0;
  bool hasWrittenAll_ = false;
  bool complete_ = false;
  std::exception_ptr failure_;
};

}  // namespace zipwright::jobs
