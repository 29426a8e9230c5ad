#include "sevenzip/write_session.h"

#include "base/utf8.h"
#include "zip/write_rules.h"

namespace zipwright::sevenzip {

WriteSession::WriteSession(WriteSetup setup, const os::Control& control) : setup_(std::move(setup)) {
  withContext(setup_.path, {}, [&] {
    SeekableSink* out = nullptr;
    if (setup_.volumeSize) {
      out = &volumes_.emplace(setup_.path, os::VolumeSet::Naming::Numbered, *setup_.volumeSize,
                              setup_.output.overwrite);
    } else {
      out = &file_.emplace(setup_.path, setup_.output);
    }
    const bool isRegular = !file_ || file_->isRegular();
    // The system's temporary folder may be small, or in memory.
    if (isRegular) setup_.spoolFolder = os::resolveForWriting(setup_.path).first;
    WriterOptions options{setup_.compression, std::exchange(setup_.password, {}), isRegular,
                          setup_.spoolFolder};
    writer_ = std::make_unique<Writer>(*out, std::move(options), control.threads());
  });
}

void WriteSession::add(WriteItem item) {
  const auto* queue = std::get_if<zip::StreamedContent>(&item.content);
  stream_ = queue != nullptr ? *queue : nullptr;
  waiting_.push_back({std::move(item)});
}

zip::ChunkQueue& WriteSession::stream() {
  if (!stream_) fail(code::kInvalid, "no streamed entry is being written");
  return *stream_;
}

zip::Writer::Report WriteSession::takeReport() {
  return std::exchange(report_, {report_.entries, report_.bytesIn, report_.bytesOut});
}

void WriteSession::work(bool finishes, os::Control& control) {
  const CompressionProgress::Reporting reporting(writer_->progress(), control);
  withContext(setup_.path, {}, [&] {
    while (step(control)) control.checkCancelled();
    if (finishes) finish(control);
  });
}

bool WriteSession::step(os::Control& control) {
  if (waiting_.empty()) {
    // More may arrive of a stream that was left out.
    if (stream_) *stream_ = {};
    return false;
  }
  Reading& reading = waiting_.front();
  const auto* queue = std::get_if<zip::StreamedContent>(&reading.item.content);
  if (queue != nullptr && !(*queue)->canRead(chunk_.size())) return false;
  if (advance(reading, control)) {
    waiting_.pop_front();
    ++nextIndex_;
  }
  return true;
}

ByteView WriteSession::readChunk(Reading& reading, const os::Threads& threads) {
  const WriteItem& item = reading.item;
  return withContext(zip::originOf(item.content), item.entry.name, [&] {
    if (!reading.open.source) reading.open = zip::openContent(item.content, item.password, threads);
    return chunk_.view().first(reading.open.source->read(chunk_.span()));
  });
}

bool WriteSession::advance(Reading& reading, os::Control& control) {
  if (reading.isSpooled)
    return store(reading, chunk_.view().first(reading.spool->read(chunk_.span())), control);
  ByteView bytes;
  try {
    bytes = readChunk(reading, control.threads());
  } catch (Error& error) {
    if (reading.isBegun || !zip::maySkip(error, setup_.keepGoing, reading.item.mayVanish)) throw;
    report_.skipped.push_back(
        {nextIndex_, reading.item.entry.name, std::move(error.code), std::move(error.message)});
    return true;
  }
  const bool isLast = bytes.size() < chunk_.size();
  if (setup_.keepGoing && !isLast && !reading.spool)
    reading.spool = std::make_unique<os::Spool>(setup_.spoolFolder);
  if (!reading.spool) return store(reading, bytes, control);
  reading.spool->write(bytes);
  reading.isSpooled = isLast;
  return false;
}

bool WriteSession::store(Reading& reading, ByteView bytes, os::Control& control) {
  const NewEntry& entry = reading.item.entry;
  const auto warn = [&](std::string reason) { report_.warnings.push_back({entry.name, std::move(reason)}); };
  if (!std::exchange(reading.isBegun, true)) {
    control.beginEntry(entry.name);
    if (writer_->beginEntry(entry, bytes)) warn(std::string(zip::kRepeatedName));
    if (!isUtf8(entry.name)) warn("the name is not UTF-8, so programs other than 7-Zip will show it changed");
  }
  writer_->write(bytes);
  reading.size += bytes.size();
  report_.bytesIn += bytes.size();
  if (bytes.size() == chunk_.size()) return false;
  writer_->endEntry();
  if (reading.open.file && reading.open.file->hasGrown()) warn(zip::growthWarning(reading.size));
  ++report_.entries;
  control.countEntry();
  return true;
}

void WriteSession::finish(const os::Control& control) {
  if (!waiting_.empty()) fail(code::kInvalid, "the archive was finished in the middle of a streamed entry");
  report_.bytesOut = writer_->finish();
  control.checkCancelled();
  if (volumes_) volumes_->commit();
  if (file_) file_->commit();
}

}  // namespace zipwright::sevenzip
