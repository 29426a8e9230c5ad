#include "jobs/codec_session.h"

#include "base/error.h"

namespace zipwright::jobs {

CodecSession::CodecSession(const Coding& coding, const os::Threads& threads) : limit_(coding.maxOutputSize) {
  if (coding.decode) {
    decoder_ = coding.makeDecoder(threads);
  } else {
    encoder_ = codec::makeEncoder(coding.format.value(), coding.encoderOptions(threads));
  }
}

void CodecSession::encode(ByteView& input, bool inputEnded, Sink& output) {
  if (complete_) fail(code::kInvalid, "the input has already ended");
  encoder_->write(std::exchange(input, {}), output);
  if (inputEnded) encoder_->finish(output);
  complete_ = inputEnded;
}

bool CodecSession::decode(ByteView& input, bool inputEnded, Buffer& output) {
  if (complete_) return false;
  MutableBytes room = output.extend(kDecodedPerStep);
  // What comes before a cut is handed over first, and the next step reports the cut.
  if (inputEnded && !hasWrittenAll_) {
    decoder_->expectNoMoreInput();
    complete_ = decoder_->decode(input, room, false);
    hasWrittenAll_ = !room.empty();
  }
  const bool mayFail = !inputEnded || room.size() == kDecodedPerStep;
  if (!complete_ && mayFail) complete_ = decoder_->decode(input, room, inputEnded);
  output.resize(output.size() - room.size());
  return !complete_ && (room.empty() || !mayFail);
}

template <typename Work>
void CodecSession::guard(MemorySink& output, Work work) {
  if (failure_) std::rethrow_exception(failure_);
  try {
    const size_t before = output.buffer().size();
    work();
    outputSize_ += output.buffer().size() - before;
    if (outputSize_ > limit_) failOutputLimit(limit_);
  } catch (...) {
    failure_ = std::current_exception();
    throw;
  }
}

bool CodecSession::step(ByteView& input, bool inputEnded, MemorySink& output) {
  bool hasMore = false;
  guard(output, [&] {
    if (encoder_) encode(input, inputEnded, output);
    hasMore = decoder_ && decode(input, inputEnded, output.buffer());
  });
  return hasMore;
}

void CodecSession::flush(bool isFull, MemorySink& output) {
  guard(output, [&] {
    if (!encoder_ || complete_) return;
    encoder_->flush(output);
    if (isFull) encoder_->forgetHistory();
  });
}

}  // namespace zipwright::jobs
