#include "jobs/zip_session.h"

#include <algorithm>

#include "zip/end_records.h"
#include "zip/write_rules.h"

namespace zipwright::jobs {
namespace {

using Target = ZipSetup::Target;
using Kind = zip::ArchiveOutput::Kind;

// APPNOTE 8.5.3 and 8.5.4: what a split archive begins with, and one that turned out to need a single volume.
constexpr std::string_view kSplitMark = "PK\x07\x08";
constexpr std::string_view kSingleVolumeMark = "PK00";

// What lies before the first entry, unless it is a split archive's mark or the remains of a deleted entry.
uint64_t frontSizeOf(const zip::Archive& archive) {
  uint64_t size = archive.directoryStart();
  for (const zip::Entry& entry : archive.entries()) size = std::min(size, entry.offset);
  return size <= kSplitMark.size() || zip::hasSignatureAt(archive.bytes(), 0, zip::signature::kLocalHeader)
             ? 0
             : size;
}

}  // namespace

ZipSession::ZipSession(ZipSetup setup, const os::Control& control) : setup_(std::move(setup)) {
  withContext(setup_.path, {}, [&] {
    if (setup_.target == Target::Stream) setup_.options.readAhead = zip::kStreamReadAhead;
    openOutput(control);
    writer_.emplace(*out_, setup_.options, control.threads());
    if (appender_) writer_->adopt(appender_->archive());
    out_->write(std::exchange(setup_.prefix, {}).view);
  });
}

void ZipSession::openOutput(const os::Control& control) {
  const Target target = setup_.target;
  if (setup_.volumeSize) {
    out_.emplace(volumes_.emplace(setup_.path, os::VolumeSet::Naming::Zip, *setup_.volumeSize,
                                  setup_.output.overwrite));
    out_->write(asBytes(kSplitMark));
    return;
  }
  if (setup_.range) {
    out_.emplace(*setup_.range);
    return;
  }
  if (target == Target::Append) appender_.emplace(setup_.path, control);
  if (target == Target::File || appender_) file_.emplace(setup_.path, setup_.output);
  const bool isSeekable = file_ ? file_->isRegular() : target == Target::Memory;
  out_.emplace(target == Target::Count ? Kind::Count
               : isSeekable            ? Kind::Seekable
                                       : Kind::Stream,
               file_ ? &*file_ : nullptr, appender_ ? appender_->archive().directoryStart() : 0);
}

void ZipSession::keepFrontOf(const zip::Archive& original, bool mayKeep, const os::Control& control) {
  withContext(original.path(), {}, [&] {
    const uint64_t size = frontSizeOf(original);
    if (size > 0 && (!mayKeep || out_->position() > 0)) {
      writer_->warn(
          {}, "the " + std::to_string(size) + " bytes in front of the original archive were not copied");
      return;
    }
    for (uint64_t done = 0; done < size; done += kMiB) {
      control.checkCancelled();
      out_->write(original.bytes()
                      .readRange(done, static_cast<size_t>(std::min<uint64_t>(kMiB, size - done)))
                      .view());
    }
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
      if (setup_.target == Target::Stream && out_->memory().buffer().size() >= zip::kOutputPerStep)
        return Need::Reading;
      if (!writer_->step(control)) break;
    }
    if (out_->isPastRange()) return Need::Nothing;
    if (goal != Goal::Finish) return Need::Input;
    finish(control);
    isHolding_ = false;
    return Need::Nothing;
  });
}

void ZipSession::finish(os::Control& control) {
  writer_->finish(appender_ && comment_.empty() ? appender_->archive().comment() : comment_, control);
  control.checkCancelled();
  if (appender_) {
    appender_->install(*file_);
  } else if (volumes_) {
    if (out_->locate(out_->position()).volume == 0) out_->overwrite(0, asBytes(kSingleVolumeMark));
    volumes_->commit();
  } else if (std::optional<os::File> written = file_ ? file_->commit() : std::nullopt;
             written && setup_.reopen) {
    reopened_ =
        zip::Archive::open(std::make_shared<os::FileAccess>(std::move(*written)), setup_.path, os::Control());
  }
}

}  // namespace zipwright::jobs
