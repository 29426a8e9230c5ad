#include "zip/writer.h"

#include <algorithm>

#include "base/tables.h"
#include "os/system.h"
#include "zip/end_records.h"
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
  os::refreshTimeZone();
}

void Writer::adopt(const Archive& archive) {
  for (const Entry& entry : archive.entries()) record(Header::copyOf(entry));
  adoptedSize_ = directory_.size();
}

Writer::Report Writer::takeReport() {
  return {entryCount_, bytesIn_, out_.position(), std::exchange(skipped_, {}), std::exchange(warnings_, {})};
}

Writer::Unreadable Writer::skipOrThrow(const Error& error, const EntrySpec& spec,
                                       const WriterOptions& options) {
  if (!maySkip(error, spec, options)) throw Error(error);
  return {std::string(spec.storedName()), error, nullptr};
}

bool Writer::hasRoom() const { return queuedBytes_ < options_.readAhead && parts_.size() < kMostParts; }

bool Writer::canPlan() const {
  if (reading_) return reading_->canRead();
  if (waiting_.empty()) return false;
  const auto* queue = std::get_if<StreamedContent>(&waiting_.front().content);
  return queue == nullptr || out_.onlyCounts() || (*queue)->canRead(kPieceSize + 1);
}

bool Writer::step(os::Control& control) {
  control.checkCancelled();
  if (hasRoom() && canPlan()) {
    reading_ ? planPiece() : planEntry();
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

void Writer::planEntry() {
  history_.clear();
  EntrySpec spec = std::move(waiting_.front());
  waiting_.pop_front();
  std::optional<uint64_t> size;
  try {
    size = namingOnFailure(spec, [&] { return inputSizeOf(spec); });
    if (out_.onlyCounts()) {
      queueReady(namingOnFailure(spec, [&] { return measureEntry(spec, size, options_); }));
      return;
    }
    if (!size || *size > kPieceSize) {
      reading_ = namingOnFailure(spec, [&] {
        return std::make_shared<LongEntry>(spec, size, out_.isSeekable(), options_, threads_);
      });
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
    entry->header.offset = out_.position();
    out_.write(entry->bytes.view());
    finishEntry(entry->header, entry->hasGrown, control);
  } else if (auto* piece = std::get_if<Piece>(&part)) {
    control.beginEntry(piece->entry->spec().storedName());
    namingOnFailure(piece->entry->spec(), [&] {
      piece->entry->writePiece(piece->bytes.view(), out_);
      if (piece->last) finishEntry(piece->entry->finish(), piece->entry->hasGrown(), control);
    });
  } else if (auto* measured = std::get_if<MeasuredEntry>(&part)) {
    measured->header.offset = out_.position();
    out_.count(measured->length);
    finishEntry(measured->header, false, control);
  } else {
    auto& [name, error, begun] = std::get<Unreadable>(part);
    if (begun) begun->takeBack();
    skipped_.push_back({nextIndex_++, std::move(name), std::move(error.code), std::move(error.message)});
  }
}

void Writer::finishEntry(const Header& header, bool hasGrown, os::Control& control) {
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
void Writer::record(const Header& header) {
  checkEntryCount(++entryCount_, kMaxEntries);
  header.appendCentral(directory_, options_.forceZip64);
  checkDirectorySize(directory_.size());
  setApartIfLong(directory_, directory_.size());
}

void Writer::finish(std::string_view comment, os::Control& control) {
  while (step(control)) {
  }
  if (reading_ || !waiting_.empty())
    fail(code::kInvalid, "the archive was finished in the middle of a streamed entry");
  for (const std::string_view name : repeatedNames(directory_.view(), adoptedSize_))
    warn(std::string(name), std::string(kRepeatedName));
  appendEndRecords(directory_, entryCount_, out_.position(), directory_.size(), comment, options_.forceZip64);
  out_.write(std::exchange(directory_, {}).view());
}

}  // namespace zipwright::zip
