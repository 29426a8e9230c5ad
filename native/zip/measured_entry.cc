#include "zip/measured_entry.h"

#include <algorithm>

#include "codec/deflate/deflate.h"
#include "zip/long_entry.h"

namespace zipwright::zip {
namespace {

// At level 0, what the bytes are makes no difference.
uint64_t wrappedPieceSize(size_t size) {
  Buffer piece(size);
  std::fill_n(piece.data(), size, 0);
  Buffer wrapped;
  if (size > 0) codec::deflatePiece(piece.view(), 0, wrapped);
  return wrapped.size();
}

uint64_t wrappedSize(uint64_t size) {
  return size / kPieceSize * wrappedPieceSize(kPieceSize) + wrappedPieceSize(size % kPieceSize) +
         std::size(codec::kDeflateEnd);
}

}  // namespace

MeasuredEntry measureEntry(const EntrySpec& spec, std::optional<uint64_t> inputSize,
                           const WriterOptions& options, const std::string& consequence) {
  if (!inputSize) fail(code::kInvalid, consequence + ": the entry has no size");
  const bool isLong = *inputSize > kPieceSize;
  EntryDraft draft = isLong ? draftLongEntry(spec, inputSize, false, options, {})
                            : EntryDraft::open(spec, inputSize, options, {});
  const bool isWrapped = draft.format != codec::Format::Stored;
  if (isWrapped && spec.format != codec::Format::Stored) {
    fail(code::kInvalid, consequence + ": the entry would be compressed, so use the method \"store\"");
  }
  Header& header = draft.header;
  if (!draft.precompressed) draft.setMeasured(spec.crc.value_or(0), *inputSize);
  if (!isLong) header.localZip64 = needsLocalZip64(header, options);
  header.compressedSize = (isWrapped ? wrappedSize(*inputSize) : *inputSize) + draft.encryptionOverhead();
  MeasuredEntry entry{.header = std::move(header),
                      .hasCrc = draft.precompressed || spec.crc.has_value(),
                      .fileModifiedMs = draft.file ? draft.file->info().modifiedMs : 0};
  entry.header.appendLocal(entry.localHeader);
  entry.header.appendDescriptor(entry.descriptor);
  return entry;
}

}  // namespace zipwright::zip
