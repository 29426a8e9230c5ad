#include "zip/writer.h"

#include <algorithm>

#include "codec/deflate/deflate.h"
#include "os/system.h"
#include "zip/end_records.h"

namespace zipwright::zip {
namespace {

constexpr uint64_t kPieceSize = codec::kDeflatePieceSize;
constexpr uint64_t kReadAheadPerThread = 4 * kMiB;
constexpr uint64_t kMostReadAhead = 48 * kMiB;
constexpr size_t kMostParts = 2048;

// How many bytes the entry's source will give, if that is known yet.
std::optional<uint64_t> inputSizeOf(const EntrySpec& spec) {
  if (spec.copyRaw) return std::get<ArchivedContent>(spec.content).entry().compressedSize;
  if (EntryDraft::isPrecompressed(spec)) return std::get<DeflatedContent>(spec.content).bytes.view.size();
  // How much of a long stream has arrived depends on timing, which must not change the output.
  const auto* queue = std::get_if<StreamedContent>(&spec.content);
  return queue != nullptr && (*queue)->available() > kPieceSize ? std::nullopt : sizeOf(spec.content);
}

template <typename Work>
decltype(auto) namingOnFailure(const EntrySpec& spec, Work work) {
  const std::string_view name =
      spec.keepsOriginalText ? std::get<ArchivedContent>(spec.content).entry().name : spec.name;
  return withContext(originOf(spec.content), name, work);
}

bool maySkip(const Error& error, const EntrySpec& spec, const WriterOptions& options) {
  return options.skipUnreadable && error.isAccessDenied() &&
         std::holds_alternative<FileContent>(spec.content);
}

}  // namespace

Writer::Writer(Sink& sink, SeekableSink* seekable, WriterOptions options, const os::Threads& threads)
    : options_(std::move(options)),
      threads_(threads),
      out_(sink, seekable, options_.startOffset),
      parts_(threads) {
  if (options_.readAhead == 0)
    options_.readAhead = std::min(threads.count() * kReadAheadPerThread, kMostReadAhead);
  os::refreshTimeZone();
}

bool Writer::hasRoom() const { return queuedBytes_ < options_.readAhead && parts_.size() < kMostParts; }

bool Writer::canPlan() const {
  if (reading_) return reading_->canRead();
  if (waiting_.empty()) return false;
  const auto* queue = std::get_if<StreamedContent>(&waiting_.front().content);
  return queue == nullptr || (*queue)->canRead(kPieceSize + 1);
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

void Writer::planEntry() {
  EntrySpec spec = std::move(waiting_.front());
  waiting_.pop_front();
  std::optional<uint64_t> size;
  try {
    size = namingOnFailure(spec, [&] { return inputSizeOf(spec); });
    if (!size || *size > kPieceSize) {
      reading_ = namingOnFailure(spec, [&] {
        return std::make_shared<LongEntry>(spec, size, out_.isSeekable(), options_, threads_);
      });
      return;
    }
  } catch (const Error& error) {
    if (!maySkip(error, spec, options_)) throw;
    parts_.pushReady(Unreadable{error.message});
    noteQueued(0);
    return;
  }
  parts_.push([spec = std::move(spec), size = *size, &options = options_]() -> Part {
    try {
      return namingOnFailure(spec, [&] { return encodeShortEntry(spec, size, options); });
    } catch (const Error& error) {
      if (!maySkip(error, spec, options)) throw;
      return Unreadable{error.message};
    }
  });
  noteQueued(*size);
}

void Writer::planPiece() {
  std::optional<Buffer> bytes = namingOnFailure(reading_->spec(), [&] { return reading_->readPiece(); });
  if (!bytes) return;
  const uint64_t size = bytes->size();
  const std::optional<int> level = reading_->pieceLevel();
  Piece piece{reading_, std::move(*bytes), size < kPieceSize};
  if (piece.last) reading_.reset();
  if (level && size > 0) {
    parts_.push([piece = std::move(piece), level = *level]() mutable -> Part {
      Buffer deflated;
      codec::deflatePiece(piece.bytes.view(), level, deflated);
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
    entry->header.offset = out_.position();
    out_.write(entry->bytes.view());
    finishEntry(entry->header, control);
  } else if (auto* piece = std::get_if<Piece>(&part)) {
    namingOnFailure(piece->entry->spec(), [&] {
      piece->entry->writePiece(piece->bytes.view(), out_);
      if (piece->last) finishEntry(piece->entry->finish(), control);
    });
  } else {
    skipped_.push_back({nextIndex_++, std::move(std::get<Unreadable>(part).reason)});
  }
}

void Writer::finishEntry(const Header& header, os::Control& control) {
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
}

void Writer::finish(std::string_view comment, os::Control& control) {
  while (step(control)) {
  }
  if (reading_ || !waiting_.empty())
    fail(code::kInvalid, "the archive was finished in the middle of a streamed entry");
  appendEndRecords(directory_, entryCount_, out_.position(), directory_.size(), comment, options_.forceZip64);
  out_.write(std::exchange(directory_, {}).view());
}

}  // namespace zipwright::zip
