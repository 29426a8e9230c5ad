#include "zip/writer.h"

#include <algorithm>

#include "base/tables.h"
#include "os/system.h"
#include "zip/central_record.h"
#include "zip/directory_output.h"
#include "zip/limits.h"
#include "zip/local_header.h"
#include "zip/repeated_names.h"
#include "zip/write_rules.h"

namespace zipwright::zip {
namespace {

constexpr uint64_t kReadAheadPerThread = 4 * kMiB;
constexpr uint64_t kMostReadAhead = 48 * kMiB;
constexpr size_t kMostParts = 2048;

// How many bytes the entry's source will give, if that is known yet.
std::optional<uint64_t> inputSizeOf(const EntrySpec& spec) {
  if (spec.original && spec.copyRaw) return spec.original->entry().compressedSize;
  if (spec.streamSize) return spec.streamSize;
  if (EntryDraft::isPrecompressed(spec)) return std::get<DeflatedContent>(spec.content).bytes.view.size();
  // How much of a long stream has arrived depends on timing, which must not change the output.
  const auto* queue = std::get_if<StreamedContent>(&spec.content);
  return queue != nullptr && (*queue)->available() > kPieceSize ? std::nullopt : sizeOf(spec.content);
}

template <typename Work>
decltype(auto) namingOnFailure(const EntrySpec& spec, Work work) {
  return withContext(originOf(spec.content), spec.storedName(), work);
}

bool maySkip(const Error& error, const EntrySpec& spec, const WriterOptions& options) {
  if (zip::maySkip(error, options.keepGoing, spec.mayVanish)) return true;
  return options.skipUnreadable && error.isAccessDenied() &&
         std::holds_alternative<FileContent>(spec.content);
}

}  // namespace

Writer::Writer(ArchiveOutput& out, WriterOptions options, const os::Threads& threads)
    : options_(std::move(options)), threads_(threads), out_(out), parts_(threads) {
  if (options_.readAhead == 0)
    options_.readAhead = std::min(threads.count() * kReadAheadPerThread, kMostReadAhead);
  if (const auto& range = out.range()) range_.emplace(*range);
  os::refreshTimeZone();
}

void Writer::adopt(const Archive& archive) {
  for (const Entry& entry : archive.entries()) {
    Header header = Header::copyOf(entry);
    record(header);
  }
  encryptions_.addAllOf(archive);
  adoptedSize_ = directory_.size();
}

Writer::Report Writer::takeReport() {
  return {entryCount_,
          bytesIn_,
          out_.position(),
          std::exchange(skipped_, {}),
          std::exchange(warnings_, {}),
          reading_ || !waiting_.empty()};
}

Writer::Unreadable Writer::skipOrThrow(const Error& error, const EntrySpec& spec,
                                       const WriterOptions& options) {
  if (!maySkip(error, spec, options)) throw Error(error);
  return {std::string(spec.storedName()), error, nullptr};
}

bool Writer::hasRoom() const { return queuedBytes_ < options_.readAhead && parts_.size() < kMostParts; }

bool Writer::canPlan() const {
  if (reading_) return reading_->canRead();
  if (waiting_.empty() || hasPlannedRange()) return false;
  if (range_ && !placed_ && waiting_.front().streamSize) return true;
  const auto* queue = std::get_if<StreamedContent>(&waiting_.front().content);
  return queue == nullptr || out_.onlyCounts() || (*queue)->canRead(kPieceSize + 1);
}

bool Writer::step(os::Control& control) {
  control.checkCancelled();
  if (out_.isPastRange()) return false;
  if (hasRoom() && canPlan()) {
    if (reading_) {
      planPiece();
    } else {
      range_ && !placed_ ? placeEntry(*range_) : planEntry();
    }
    return true;
  }
  if (parts_.empty()) return false;
  writeNext(control);
  return true;
}

void Writer::noteQueued(uint64_t inputSize) {
  queuedSizes_.push_back(inputSize);
  queuedBytes_ += inputSize;
}

void Writer::queueReady(Part part, uint64_t inputSize) {
  parts_.pushReady(std::move(part));
  noteQueued(inputSize);
}

// An entry whose data is needed stays first in line, for `planEntry`.
void Writer::placeEntry(RangePlan& range) {
  const EntrySpec& spec = waiting_.front();
  try {
    namingOnFailure(spec, [&] {
      MeasuredEntry measured = measureEntry(spec, inputSizeOf(spec), options_, "a range cannot be written");
      if (const RangePlan::Decision decision = range.place(spec, measured); decision.needsData) {
        placed_ = decision;
      } else {
        encryptions_.add(spec, measured.header.size);
        queueReady(std::move(measured));
      }
    });
  } catch (const Error& error) {
    if (error.code == code::kInvalid) throw;
    queueReady(skipOrThrow(error, spec, options_));
    range.leaveOut();
  }
  if (placed_) return;
  if (const auto* queue = std::get_if<StreamedContent>(&spec.content)) (*queue)->discard();
  waiting_.pop_front();
}

void Writer::planEntry() {
  history_.clear();
  const uint64_t skippedBytes = placed_ ? placed_->skippedBytes : 0;
  placed_.reset();
  EntrySpec spec = std::move(waiting_.front());
  waiting_.pop_front();
  std::optional<uint64_t> size;
  try {
    size = namingOnFailure(spec, [&] { return inputSizeOf(spec); });
    encryptions_.add(spec, size);
    if (out_.onlyCounts()) {
      queueReady(namingOnFailure(
          spec, [&] { return measureEntry(spec, size, options_, "the archive's length cannot be known"); }));
      return;
    }
    if (!size || *size > kPieceSize) {
      reading_ = namingOnFailure(spec, [&] {
        return std::make_shared<LongEntry>(spec, size, out_.isSeekable(), options_, threads_);
      });
      reading_->skip(skippedBytes);
      return;
    }
  } catch (const Error& error) {
    // EINVAL while counting is about the request, not about the source.
    if (out_.onlyCounts() && error.code == code::kInvalid) throw;
    queueReady(skipOrThrow(error, spec, options_));
    return;
  }
  parts_.push([spec = std::move(spec), size = *size, &options = options_]() -> Part {
    try {
      return namingOnFailure(spec, [&] { return encodeShortEntry(spec, size, options); });
    } catch (const Error& error) {
      return skipOrThrow(error, spec, options);
    }
  });
  noteQueued(*size);
}

void Writer::planPiece() {
  const bool canLeaveOut = out_.isSeekable() || !reading_->hasGivenPieces();
  std::optional<Buffer> bytes;
  try {
    bytes = namingOnFailure(reading_->spec(), [&] { return reading_->readPiece(); });
  } catch (const Error& error) {
    if (!canLeaveOut) throw;
    Unreadable unreadable = skipOrThrow(error, reading_->spec(), options_);
    unreadable.begun = std::exchange(reading_, nullptr);
    queueReady(std::move(unreadable));
  }
  if (!bytes) return;
  const uint64_t size = bytes->size();
  const std::optional<int> level = reading_->pieceLevel();
  Piece piece{reading_, std::move(*bytes), size < kPieceSize};
  if (piece.last) reading_.reset();
  if (level && size > 0) {
    Buffer history = std::exchange(history_, Buffer(codec::windowOf(piece.bytes.view())));
    parts_.push([piece = std::move(piece), history = std::move(history), level = *level]() mutable -> Part {
      Buffer deflated;
      codec::deflatePiece(piece.bytes.view(), level, deflated, history.view());
      piece.bytes = std::move(deflated);
      return std::move(piece);
    });
  } else {
    parts_.pushReady(std::move(piece));
  }
  noteQueued(size);
}

void Writer::writeNext(os::Control& control) {
  Part part = parts_.take();
  const uint64_t inputSize = queuedSizes_.front();
  queuedSizes_.pop_front();
  queuedBytes_ -= inputSize;
  control.advance(inputSize);

  if (auto* entry = std::get_if<ShortEntry>(&part)) {
    control.beginEntry(entry->header.name);
    if (out_.isSplit())
      withContext({}, entry->header.name,
                  [&] { out_.keepTogether(localHeaderLength(entry->bytes.view(), 0)); });
    entry->header.offset = out_.position();
    out_.write(entry->bytes.view());
    finishEntry(std::move(entry->header), entry->hasGrown, control);
  } else if (auto* piece = std::get_if<Piece>(&part)) {
    control.beginEntry(piece->entry->spec().storedName());
    namingOnFailure(piece->entry->spec(), [&] {
      piece->entry->writePiece(piece->bytes.view(), out_);
      if (piece->last) finishEntry(piece->entry->finish(), piece->entry->hasGrown(), control);
    });
  } else if (auto* measured = std::get_if<MeasuredEntry>(&part)) {
    measured->header.offset = out_.position();
    out_.write(measured->localHeader.view());
    out_.count(measured->header.compressedSize);
    out_.write(measured->descriptor.view());
    finishEntry(std::move(measured->header), false, control);
  } else {
    auto& [name, error, begun] = std::get<Unreadable>(part);
    // The places of the entries after it counted on its bytes.
    if (range_ && !range_->confirm(out_.position(), directory_.size())) throw Error(error);
    if (begun) begun->takeBack();
    skipped_.push_back({nextIndex_++, std::move(name), std::move(error.code), std::move(error.message)});
  }
}

void Writer::finishEntry(Header header, bool hasGrown, os::Control& control) {
  if (range_ && !range_->confirm(out_.position(), directory_.size()))
    throw Error("EIO", "the file changed while the range was being written", {}, header.name);
  if (hasGrown) warn(header.name, growthWarning(header.size));
  if (header.hasDroppedSetId)
    warn(header.name, "setuid or setgid was dropped, since the owner is not stored");
  if (header.hasLargeSizes() && !header.localZip64)
    warn(header.name,
         "the entry passed 4 GiB after its header was sent, so some programs cannot read it from a pipe: "
         "give its size beforehand");
  record(header);
  bytesIn_ += header.size;
  control.countEntry();
  control.raise("Zipped", {nextIndex_++, header.size, header.compressedSize});
}

// The reader's limits apply here too, so that whatever is written can be opened.
void Writer::record(Header& header) {
  checkEntryCount(++entryCount_, kMaxEntries);
  const auto [volume, offset] = out_.locate(header.offset);
  header.offset = offset;
  const size_t start = directory_.size();
  header.appendCentral(directory_, options_.forceZip64);
  storeLittle(directory_.data() + start + central_record::kVolumeOffset, static_cast<uint16_t>(volume));
  checkDirectorySize(directory_.size());
  reserveOwnMappingIfLarge(directory_, directory_.size());
}

void Writer::warnOfPlainFiles() {
  const auto plain = encryptions_.find();
  if (!plain) return;
  const std::string subject =
      plain->count == 1 ? "this file is" : "this file and " + std::to_string(plain->count - 1) + " more are";
  warn(plain->firstName, subject + " not encrypted, though others in the archive are");
}

void Writer::finish(std::string_view comment, os::Control& control) {
  while (step(control)) {
  }
  if (reading_ || !waiting_.empty())
    fail(code::kInvalid, "the archive was finished in the middle of a streamed entry");
  for (const std::string_view name : repeatedNames(directory_.view(), adoptedSize_))
    warn(std::string(name), std::string(kRepeatedName));
  warnOfPlainFiles();
  if (range_) range_->fillInCrcs(directory_.span(), out_.position(), control);
  writeDirectory(std::exchange(directory_, {}).view(), entryCount_, comment, options_.forceZip64, out_);
  if (const auto& range = out_.range()) range->checkStartsWithin(out_.position());
}

}  // namespace zipwright::zip
