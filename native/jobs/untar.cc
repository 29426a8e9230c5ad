#include "jobs/untar.h"

#include "base/error.h"
#include "codec/decoding_source.h"
#include "codec/gzip/gzip_header.h"
#include "os/directory.h"
#include "os/pump.h"

namespace zipwright::jobs {
namespace {

// A plain archive begins with a name, which may look like any magic number.
std::optional<codec::Format> compressionOf(ByteView start) {
  if (tar::hasValidChecksum(start)) return std::nullopt;
  if (asText(start).starts_with(asText(codec::kGzipMagic))) return codec::Format::Gzip;
  if (asText(start).starts_with("BZh")) return codec::Format::Bzip2;
  return std::nullopt;
}

// A source whose first block can be looked at before it is read.
class PeekedSource final : public Source {
 public:
  explicit PeekedSource(Source& source) : source_(source), start_(tar::kBlockSize) {
    start_.resize(source.read(start_.span()));
    unread_ = start_.view();
  }

  ByteView start() const { return start_.view(); }
  size_t read(MutableBytes out) override {
    const size_t count = transfer(unread_, out);
    return count + (start_.size() < tar::kBlockSize ? 0 : source_.read(out));
  }

 private:
  Source& source_;
  Buffer start_;
  ByteView unread_;
};

// Stops between entries, since one chunk may hold a thousand of them.
class ExtractingSink final : public Sink {
 public:
  ExtractingSink(tar::Extractor& extractor, os::Control& control)
      : extractor_(extractor), control_(control) {}

  void write(ByteView bytes) override {
    while (extractor_.advance(bytes) != nullptr) {
      control_.checkCancelled();
      extractor_.decide(true);
      control_.countEntry();
    }
  }

 private:
  tar::Extractor& extractor_;
  os::Control& control_;
};

bool holdsAnything(const std::string& directory) {
  const auto info = os::findInfo(directory);
  return info && info->type == os::FileType::Directory && !os::Directory::open(directory).list().empty();
}

}  // namespace

extract::Report untar(const Input& input, const tar::ExtractRequest& request, os::Control& control) {
  return withContext(input.shownPath(), {}, [&] {
    InputSource opened(input, control);
    PeekedSource source(opened);
    tar::Extractor extractor(request);
    ExtractingSink sink(extractor, control);
    if (const auto format = compressionOf(source.start())) {
      codec::DecodingSource decoded(source, codec::makeDecoder(*format, {control.threads()}));
      os::pump(decoded, sink, control);
    } else {
      os::pump(source, sink, control);
    }
    return extractor.finish(control);
  });
}

void checkTarBeforeReplacing(const Input& input, tar::ExtractRequest request, os::Control& control) {
  if (!request.options.overwrite || !holdsAnything(request.directory.value())) return;
  if (input.path && os::infoOf(*input.path).type != os::FileType::File) return;
  request.directory.reset();
  untar(input, request, control);
}

void UntarSession::feed(SharedBytes input, bool inputEnded) {
  input_ = std::move(input);
  inputEnded_ = inputEnded;
  decoderHasMore_ = true;
}

// False while too little has arrived to tell.
bool UntarSession::detectFormat(const os::Threads& threads) {
  start_.append(std::exchange(input_, {}).view);
  if (start_.size() < tar::kBlockSize && !inputEnded_) return false;
  if (const auto format = compressionOf(start_.view())) {
    decoder_.emplace(Coding{.format = *format, .decode = true}, threads);
  }
  input_ = SharedBytes::own(std::move(start_));
  detected_ = true;
  return true;
}

// False when the input is used up.
bool UntarSession::refill() {
  if (!decoder_) {
    plain_ = std::exchange(input_.view, {});
    return !plain_.empty();
  }
  if (!decoderHasMore_) return false;
  decoded_.buffer().clear();
  decoderHasMore_ = decoder_->step(input_.view, inputEnded_, decoded_);
  plain_ = decoded_.buffer().view();
  return true;
}

const tar::Entry* UntarSession::work(const os::Control& control) {
  if (!detected_ && !detectFormat(control.threads())) return nullptr;
  for (;;) {
    control.checkCancelled();
    if (const tar::Entry* entry = extractor_.advance(plain_)) {
      if (asks_) return entry;
      extractor_.decide(true);
    } else if (!refill()) {
      return nullptr;
    }
  }
}

}  // namespace zipwright::jobs
