#include "jobs/zip_session.h"

namespace zipwright::jobs {
namespace {

using Target = ZipSetup::Target;

// These two bound what a download holds while its reader is stalled.
constexpr uint64_t kStreamReadAhead = 2 * kMiB;
constexpr size_t kOutputPerStep = 256 * kKiB;

}  // namespace

ZipSession::ZipSession(ZipSetup setup, const os::Control& control) : setup_(std::move(setup)) {
  withContext(setup_.path, {}, [&] {
    const Target target = setup_.target;
    if (target == Target::Stream) setup_.options.readAhead = kStreamReadAhead;
    if (target == Target::Append) {
      const zip::Archive& old = appender_.emplace(setup_.path, control).archive();
      setup_.options.startOffset = old.directoryStart();
      if (setup_.comment.empty()) setup_.comment = old.comment();
    }
    if (target == Target::File || target == Target::Append) file_.emplace(setup_.path, setup_.output);
    SeekableSink& sink = file_ ? static_cast<SeekableSink&>(*file_) : memory_;
    const bool isSeekable = file_ ? file_->isRegular() : target == Target::Memory;
    writer_.emplace(sink, isSeekable ? &sink : nullptr, setup_.options, control.threads());
    if (appender_) writer_->adopt(appender_->archive());
    writer_->writePrefix(std::exchange(setup_.prefix, {}).view);
  });
}

void ZipSession::add(zip::EntrySpec spec) {
  const auto* queue = std::get_if<zip::StreamedContent>(&spec.content);
  stream_ = queue != nullptr ? *queue : nullptr;
  writer_->add(std::move(spec));
}

zip::ChunkQueue& ZipSession::stream() {
  if (!stream_) fail(code::kInvalid, "no streamed entry is being written");
  return *stream_;
}

ZipSession::Need ZipSession::work(Goal goal, os::Control& control) {
  return withContext(setup_.path, {}, [&] {
    while (goal != Goal::MakeRoom || !writer_->wantsInput()) {
      if (setup_.target == Target::Stream && memory_.buffer().size() >= kOutputPerStep) return Need::Reading;
      if (!writer_->step(control)) break;
    }
    if (goal != Goal::Finish) return Need::Input;
    finish(control);
    return Need::Nothing;
  });
}

void ZipSession::finish(os::Control& control) {
  writer_->finish(setup_.comment, control);
  control.checkCancelled();
  if (appender_) {
    appender_->install(*file_);
  } else if (std::optional<os::File> written = file_ ? file_->commit() : std::nullopt;
             written && setup_.reopen) {
    reopened_ =
        zip::Archive::open(std::make_shared<os::FileAccess>(std::move(*written)), setup_.path, os::Control());
  }
}

}  // namespace zipwright::jobs
