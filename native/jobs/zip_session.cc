#include "jobs/zip_session.h"

namespace zipwright::jobs {
namespace {

// These two bound what a download holds while its reader is stalled.
constexpr uint64_t kStreamReadAhead = 2 * kMiB;
constexpr size_t kOutputPerStep = 256 * kKiB;

zip::WriterOptions forOutput(zip::WriterOptions options, bool toFile) {
  if (!toFile) options.readAhead = kStreamReadAhead;
  return options;
}

}  // namespace

ZipSession::ZipSession(const std::optional<std::string>& path, zip::WriterOptions options,
                       const os::Threads& threads)
    : path_(path.value_or("")),
      file_(path ? std::make_unique<os::OutputFile>(*path) : nullptr),
      writer_(file_ ? static_cast<Sink&>(*file_) : memory_,
              file_ && file_->isRegular() ? file_.get() : nullptr,
              forOutput(std::move(options), path.has_value()), threads) {}

void ZipSession::add(zip::EntrySpec spec) {
  const auto* queue = std::get_if<zip::StreamedContent>(&spec.content);
  stream_ = queue != nullptr ? *queue : nullptr;
  writer_.add(std::move(spec));
}

zip::ChunkQueue& ZipSession::stream() {
  if (!stream_) fail(code::kInvalid, "no streamed entry is being written");
  return *stream_;
}

ZipSession::Need ZipSession::work(Goal goal, os::Control& control) {
  return withContext(path_, {}, [&] {
    while (goal != Goal::MakeRoom || !writer_.wantsInput()) {
      if (memory_.buffer().size() >= kOutputPerStep) return Need::Reading;
      if (!writer_.step(control)) break;
    }
    if (goal != Goal::Finish) return Need::Input;
    writer_.finish({}, control);
    if (file_) file_->commit();
    return Need::Nothing;
  });
}

}  // namespace zipwright::jobs
