#include "jobs/tar_session.h"

#include <algorithm>

#include "tar/fields.h"
#include "zip/write_rules.h"

namespace zipwright::jobs {
namespace {

constexpr uint64_t kReadAheadPerThread = 2 * kMiB;
constexpr uint64_t kMostReadAhead = 32 * kMiB;
// The encoder holds input of its own.
constexpr uint64_t kReadAheadOfStream = 1 * kMiB;
constexpr size_t kMostEntriesAhead = 1024;
// Bounds a stream's step when its input compresses so well that little output appears.
constexpr uint64_t kInputPerStep = 16 * kMiB;

// A download holds what each thread has compressed for as long as its reader is stalled. With these few,
// gzip still outruns a network.
os::Threads threadsFor(const TarSetup& setup, const os::Control& control) {
  constexpr unsigned kMostForGzipStream = 3;
  const bool isGzipStream = !setup.path && setup.format == codec::Format::Gzip;
  return isGzipStream ? os::Threads(std::min(control.threads().count(), kMostForGzipStream))
                      : control.threads();
}

std::unique_ptr<codec::Encoder> encoderFor(const TarSetup& setup, const os::Threads& threads) {
  if (setup.format == codec::Format::Stored) return nullptr;
  return codec::makeEncoder(
      setup.format, {.level = setup.level, .threads = threads, .tuning = {.zstdLevel = setup.zstdLevel}});
}

template <typename Work>
decltype(auto) namingOnFailure(const TarSource& source, Work work) {
  return withContext(zip::originOf(source.item().content), source.item().name, work);
}

}  // namespace

TarSession::TarSession(TarSetup setup, const os::Control& control)
    : setup_(std::move(setup)),
      threads_(threadsFor(setup_, control)),
      writer_(*this, encoderFor(setup_, threads_)),
      ahead_(threads_) {
  if (setup_.onlyCounts) setup_.range = ByteRange{.start = ByteRange::kOpenEnd};
  if (!setup_.path) return;
  withContext(*setup_.path, {}, [&] {
    // The system's temporary folder may be small, or in memory.
    if (file_.emplace(*setup_.path, setup_.output).isRegular())
      setup_.spoolFolder = os::resolveForWriting(*setup_.path).first;
  });
}

void TarSession::add(TarItem item) {
  const auto* queue = std::get_if<zip::StreamedContent>(&item.content);
  if (setup_.onlyCounts && queue != nullptr && !item.size)
    throw Error(code::kInvalid, "the archive's length cannot be known: the entry has no size", {}, item.name);
  stream_ = queue != nullptr ? *queue : nullptr;
  waiting_.push_back(std::move(item));
}

zip::ChunkQueue& TarSession::stream() {
  if (!stream_) fail(code::kInvalid, "no streamed entry is being written");
  return *stream_;
}

zip::Writer::Report TarSession::takeReport() {
  report_.awaitsStream = current_.has_value();
  return std::exchange(report_, {report_.entries, report_.bytesIn, report_.bytesOut});
}

void TarSession::write(ByteView bytes) {
  file_ ? file_->write(bytes)
        : output_.append(setup_.range ? setup_.range->clip(report_.bytesOut, bytes) : bytes);
  report_.bytesOut += bytes.size();
}

void TarSession::warn(const Entry& entry, std::string reason) {
  report_.warnings.push_back({entry.source.item().name, std::move(reason)});
}

TarSession::Need TarSession::work(Goal goal, os::Control& control) {
  return withContext(setup_.path.value_or(""), {}, [&] {
    const uint64_t start = writer_.position();
    do {
      control.checkCancelled();
      if (setup_.range && writer_.position() >= setup_.range->end) return Need::Nothing;
      readAhead();
      // A stream's chunks would pile up behind the entries before it, so those are written first.
      if (goal == Goal::MakeRoom && !stream_ && waiting_.empty() && hasRoom()) break;
      if (!file_ && !setup_.onlyCounts &&
          (output_.size() >= zip::kOutputPerStep || writer_.position() - start >= kInputPerStep))
        return Need::Reading;
    } while (step(control));
    if (goal != Goal::Finish) return Need::Input;
    finish(control);
    return Need::Nothing;
  });
}

bool TarSession::hasRoom() const {
  const uint64_t limit =
      file_ ? std::min(threads_.count() * kReadAheadPerThread, kMostReadAhead) : kReadAheadOfStream;
  return bytesAhead_ < limit && ahead_.size() < kMostEntriesAhead;
}

void TarSession::readAhead() {
  const ByteRange wanted = setup_.range.value_or(ByteRange());
  const bool wantsAllTheRest = writer_.position() >= wanted.start && wanted.end == ByteRange::kOpenEnd;
  for (; !waiting_.empty() && hasRoom(); waiting_.pop_front()) {
    TarSource source(std::move(waiting_.front()));
    bytesAhead_ += source.item().size.value_or(0);
    if (!wantsAllTheRest || !source.isWorthReadingAhead()) {
      ahead_.pushReady(std::move(source));
      continue;
    }
    ahead_.push([source = std::move(source)]() mutable {
      source.readAhead();
      return std::move(source);
    });
  }
}

bool TarSession::step(os::Control& control) {
  if (!current_) {
    // Chunks may still arrive for a stream that was skipped. They are dropped.
    if (ahead_.empty() && stream_) *stream_ = {};
    if (ahead_.empty()) return false;
    current_ = Entry{ahead_.take()};
    control.beginEntry(current_->source.item().name);
    bytesAhead_ -= current_->source.item().size.value_or(0);
  }
  Entry& entry = *current_;
  if (!entry.source.canRead() && !startsUnread(entry)) return false;
  if (entry.isBegun ? copy(entry, control) : prepare(entry, control)) {
    current_.reset();
    ++nextIndex_;
  }
  return true;
}

bool TarSession::prepare(Entry& entry, os::Control& control) {
  TarSource& source = entry.source;
  ByteView bytes;
  bool isUnread = startsUnread(entry);
  try {
    namingOnFailure(source, [&] {
      if (isUnread) source.measure();
      isUnread = isUnread && source.size();
      if (!isUnread) bytes = source.read(chunk_.span(), threads_);
      if (!entry.header) entry.header = source.header(bytes);
      if (source.item().isHardLink && !names_.contains(entry.header->linkTarget))
        fail("ENOENT", "the hard link's target was left out: " + entry.header->linkTarget);
    });
  } catch (Error& error) {
    if (!zip::maySkip(error, setup_.keepGoing, source.item().mayVanish)) throw;
    report_.skipped.push_back(
        {nextIndex_, source.item().name, std::move(error.code), std::move(error.message)});
    return true;
  }
  tar::Header& header = entry.header.value();
  const bool mayLink = setup_.hardLinks && source.file();
  if (const std::string* target = mayLink ? names_.linkTargetFor(header, *source.file()) : nullptr) {
    header.typeFlag = tar::type::kHardLink;
    header.linkTarget = *target;
  }
  if (header.typeFlag != tar::type::kFile) {
    control.advance(source.item().size.value_or(0));
    begin(entry, header);
    return writeChunk({}, true, entry, control);
  }

  if (isUnread) {
    header.size = source.size().value_or(0);
    begin(entry, header);
    return skipToRange(entry, control);
  }
  control.advance(bytes.size());
  // With `keepGoing`, files on disk are not spooled: they seldom fail halfway, and copying them twice is
  // slow.
  const bool needsSpool = !source.size() || (setup_.keepGoing && !source.file());
  if (!entry.spool && needsSpool && !source.hasEnded())
    entry.spool = std::make_unique<os::Spool>(setup_.spoolFolder);
  if (entry.spool) {
    entry.spool->write(bytes);
    header.size = entry.spool->size();
    if (source.hasEnded()) begin(entry, header);
    return false;
  }
  header.size = source.size().value_or(bytes.size());
  begin(entry, header);
  return writeChunk(bytes, source.hasEnded(), entry, control);
}

bool TarSession::skipToRange(Entry& entry, os::Control& control) {
  const ByteRange wanted = setup_.range.value_or(ByteRange());
  const uint64_t position = writer_.position();
  const bool isOutside = !wanted.overlaps(position, writer_.missing());
  const uint64_t count = isOutside ? writer_.missing() : wanted.start - std::min(wanted.start, position);
  if (!isOutside && !entry.source.seek(count)) return false;
  writer_.skip(count);
  report_.bytesOut += count;
  control.advance(count);
  return isOutside && writeChunk({}, true, entry, control);
}

void TarSession::begin(Entry& entry, const tar::Header& header) {
  if (names_.add(header, entry.source.file())) warn(entry, std::string(zip::kRepeatedName));
  writer_.beginEntry(header);
  entry.isBegun = true;
}

bool TarSession::copy(Entry& entry, os::Control& control) {
  const ByteView bytes =
      entry.spool ? chunk_.view().first(entry.spool->read(chunk_.span())) : readOrPad(entry);
  if (!entry.spool) control.advance(bytes.size());
  return writeChunk(bytes, bytes.size() < chunk_.size(), entry, control);
}

// To keep going past a file that fails after its header, zeros must stand in for what is missing.
ByteView TarSession::readOrPad(Entry& entry) {
  if (setup_.keepGoing) std::fill_n(chunk_.data(), chunk_.size(), 0);
  try {
    if (!entry.isDamaged)
      return namingOnFailure(entry.source, [&] { return entry.source.read(chunk_.span(), threads_); });
  } catch (const Error& error) {
    if (!zip::maySkip(error, setup_.keepGoing && !setup_.range, false)) throw;
    warn(entry, error.message + "; the stored copy is damaged, with zeros for what could not be read");
    // No hard link may lead to it now.
    names_.add(entry.header.value(), std::nullopt);
    entry.isDamaged = true;
  }
  return chunk_.view().first(static_cast<size_t>(std::min<uint64_t>(chunk_.size(), writer_.missing())));
}

bool TarSession::writeChunk(ByteView bytes, bool isLast, const Entry& entry, os::Control& control) {
  withContext({}, entry.source.item().name, [&] {
    writer_.write(bytes);
    if (isLast) writer_.endEntry();
  });
  report_.bytesIn += bytes.size();
  if (!isLast) return false;
  if (entry.source.hasGrown()) warn(entry, zip::growthWarning(entry.source.size().value_or(0)));
  ++report_.entries;
  control.countEntry();
  return true;
}

void TarSession::finish(const os::Control& control) {
  if (current_) fail(code::kInvalid, "the archive was finished in the middle of a streamed entry");
  writer_.finish();
  if (setup_.range && !setup_.onlyCounts) setup_.range->checkStartsWithin(writer_.position());
  control.checkCancelled();
  if (file_) file_->commit();
}

}  // namespace zipwright::jobs
