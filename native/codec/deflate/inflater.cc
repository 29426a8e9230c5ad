#include "codec/deflate/inflater.h"

#include "base/error.h"

namespace zipwright::codec {

// A step consumes its bits only once it has them all. So when the input runs out, every bit held belongs
// to the stream; on any other stop, what was read ahead came from this call's input and goes back to it.
bool Inflater::decode(ByteView& input, MutableBytes& output, bool inputEnded) {
  InflateOutput out{output.data(), output.data(), output.data() + output.size(), history()};
  reader_.attach(input);
  Stop stop = Stop::None;
  while (stop == Stop::None) stop = advance(out);
  if (stop != Stop::NeedsInput) reader_.unread();
  input = reader_.detach();
  const ByteView written = output.first(out.written());
  output = output.subspan(out.written());

  if (stop == Stop::Complete) return true;
  if (stop == Stop::NeedsInput && inputEnded) {
    fail(code::kCorrupt, "the deflate data is truncated: it stops before the end of its last block");
  }
  remember(written);
  return false;
}

void Inflater::restart() {
  step_ = Step::Header;
  reader_ = {};
  window_.clear();
}

void Inflater::continueFrom(const Inflater& other) {
  step_ = other.step_;
  reader_ = other.reader_;
  storedLeft_ = other.storedLeft_;
  match_ = other.match_;
  header_ = other.header_;
  window_.clear();
  remember(other.history());
}

Inflater::Stop Inflater::advance(InflateOutput& out) {
  switch (step_) {
    case Step::Header:
      return readHeader();
    case Step::Stored:
      return copyStored(out);
    case Step::Symbols:
      return readSymbols(out);
    case Step::Distance:
      return readDistance();
    case Step::Copy:
      return copyMatch(out);
    default:
      return Stop::Complete;
  }
}

Inflater::Stop Inflater::goTo(Step step) {
  step_ = step;
  return Stop::None;
}

Inflater::Stop Inflater::endBlock() { return goTo(header_.isFinal() ? Step::Done : Step::Header); }

Inflater::Stop Inflater::readHeader() {
  if (!header_.read(reader_)) return Stop::NeedsInput;
  storedLeft_ = header_.storedSize();
  return goTo(header_.isStored() ? Step::Stored : Step::Symbols);
}

Inflater::Stop Inflater::copyStored(InflateOutput& out) {
  const ByteView bytes = reader_.takeBytes(std::min(storedLeft_, out.room()));
  out.next = std::copy(bytes.begin(), bytes.end(), out.next);
  storedLeft_ -= bytes.size();
  if (storedLeft_ == 0) return endBlock();
  return reader_.bytesLeft() == 0 ? Stop::NeedsInput : Stop::NeedsRoom;
}

Inflater::Stop Inflater::readSymbols(InflateOutput& out) {
  const BlockCodes& codes = header_.codes();
  if (canReadFast(reader_) && canWriteFast(out)) {
    match_ = inflateFast(reader_, codes, out);
    if (match_.length > 0) return goTo(Step::Copy);
  }
  reader_.refill();
  const CodeEntry entry = codes.literals.find(reader_.peek());
  if (entry.totalBits() > reader_.count()) return Stop::NeedsInput;
  if (entry.isInvalid()) failInvalidCode("literal or length");
  if (entry.isLiteral()) {
    if (out.room() == 0) return Stop::NeedsRoom;
    reader_.drop(entry.totalBits());
    *out.next++ = entry.byte();
    return Stop::None;
  }
  match_.length = entry.take(reader_);
  return entry.isEndOfBlock() ? endBlock() : goTo(Step::Distance);
}

Inflater::Stop Inflater::readDistance() {
  reader_.refill();
  const CodeEntry entry = header_.codes().distances.find(reader_.peek());
  if (entry.totalBits() > reader_.count()) return Stop::NeedsInput;
  if (entry.isInvalid()) failInvalidCode("distance");
  match_.distance = entry.take(reader_);
  return goTo(Step::Copy);
}

Inflater::Stop Inflater::copyMatch(InflateOutput& out) {
  const size_t reach = out.written() + out.history.size();
  if (match_.distance > reach) failTooFarBack(reach);
  size_t left = std::min(match_.length, out.room());
  match_.length -= left;
  if (match_.distance > out.written()) {
    const ByteView older = out.history.last(match_.distance - out.written());
    const size_t count = std::min(left, older.size());
    out.next = std::copy_n(older.data(), count, out.next);
    left -= count;
  }
  // What has been copied repeats the pattern, so each round can take twice as much.
  for (size_t period = match_.distance; left > 0; period *= 2) {
    const size_t count = std::min(left, period);
    out.next = std::copy_n(out.next - period, count, out.next);
    left -= count;
  }
  return match_.length > 0 ? Stop::NeedsRoom : goTo(Step::Symbols);
}

void Inflater::failTooFarBack(size_t reach) const {
  const std::string match = "a match reaches back " + std::to_string(match_.distance) + " bytes";
  if (match_.distance > windowSize_)
    fail(code::kLimitExceeded, match + ", and windowBits allows " + std::to_string(windowSize_));
  const std::string fault = match + ", but only " + std::to_string(reach) + " come before it";
  if (dictionary_ == Dictionary::Given)
    fail(code::kUnsupported, "the deflate data needs a longer dictionary than the one given: " + fault);
  if (dictionary_ == Dictionary::NotGiven)
    fail(code::kCorrupt,
         "the deflate data needs a dictionary that was not given, or else is damaged: " + fault);
  failDeflate(fault);
}

ByteView Inflater::history() const { return window_.view().last(std::min(window_.size(), windowSize_)); }

// The buffer has room for more than a window, so that short calls seldom have to slide it.
void Inflater::remember(ByteView written) {
  if (written.empty()) return;
  const size_t capacity = windowSize_ + windowSize_ / 2;
  window_.reserve(capacity + kCopyOvershoot);
  written = written.last(std::min(written.size(), windowSize_));
  if (window_.size() + written.size() > capacity) {
    window_.dropFront(window_.size() + written.size() - windowSize_);
  }
  window_.append(written);
}

std::unique_ptr<Decoder> makeDeflateDecoder(const DecoderOptions& options) {
  auto inflater = std::make_unique<Inflater>(DeflateVariant::Deflate);
  inflater->limitWindow(options.windowBits);
  if (options.dictionary) {
    const ByteView dictionary = options.dictionary->view;
    inflater->setDictionary(dictionary);
    inflater->dictionary_ = dictionary.empty() ? Inflater::Dictionary::NotGiven : Inflater::Dictionary::Given;
  }
  return inflater;
}

std::unique_ptr<Decoder> makeDeflate64Decoder(const DecoderOptions& /*options*/) {
  return std::make_unique<Inflater>(DeflateVariant::Deflate64);
}

}  // namespace zipwright::codec
