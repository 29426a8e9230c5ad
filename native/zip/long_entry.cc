#include "zip/long_entry.h"

#include <algorithm>

#include "codec/crc32.h"
#include "zip/write_rules.h"

namespace zipwright::zip {
namespace {

using codec::Format;

// Leaves room below 4 GiB for a method that makes incompressible data longer.
constexpr uint64_t kLargestSurelySmall = 0xF0000000;

}  // namespace

EntryDraft draftLongEntry(EntrySpec spec, std::optional<uint64_t> inputSize, bool seekable,
                          const WriterOptions& options, const os::Threads& threads) {
  const bool isZipCrypto = spec.encryption == crypto::Encryption::ZipCrypto;
  if (!seekable && spec.isStreamed() && spec.format == Format::Stored && !(spec.crc && inputSize)) {
    spec.format = Format::Deflate;
    spec.level = 0;
  }
  EntryDraft draft = EntryDraft::open(spec, inputSize, options, threads);
  Header& header = draft.header;
  const bool compressing = draft.format != Format::Stored;
  if (!compressing && draft.inputSize) header.compressedSize = *draft.inputSize + draft.encryptionOverhead();
  // ZipCrypto's own header holds a byte of the CRC, unless there is a descriptor.
  if (!draft.precompressed && (seekable ? isZipCrypto : compressing)) header.flags |= flag::kDescriptor;
  // Java's stream reader expects 64-bit sizes only when they are needed, and libarchive's only when the local
  // header has a ZIP64 field. A file can have that field put in afterwards.
  const uint64_t largest = std::max({draft.inputSize.value_or(0), header.size, header.compressedSize});
  header.localZip64 = options.forceZip64 || largest >= kMax32;
  header.hasRoomForZip64 = seekable && (!draft.inputSize || (compressing && largest >= kLargestSurelySmall));
  return draft;
}

LongEntry::LongEntry(EntrySpec spec, std::optional<uint64_t> inputSize, bool seekable,
                     const WriterOptions& options, os::Threads threads)
    : spec_(std::move(spec)),
      options_(options),
      threads_(std::move(threads)),
      draft_(draftLongEntry(spec_, inputSize, seekable, options, threads_)),
      measuring_(!seekable && !draft_.precompressed && !draft_.header.has(flag::kDescriptor)) {
  if (!measuring_ || !spec_.crc) return;
  measuring_ = false;
  draft_.setMeasured(*spec_.crc, draft_.inputSize.value_or(0));
}

void LongEntry::skip(uint64_t count) {
  if (count == 0) return;
  measuring_ = false;
  bytesRead_ = skipped_ = count;
  if (draft_.file) {
    draft_.file->seek(count);
  } else {
    std::static_pointer_cast<StoredBytes>(draft_.source)->skip(count);
  }
}

bool LongEntry::canRead() const {
  const auto* queue = std::get_if<StreamedContent>(&spec_.content);
  return queue == nullptr || (*queue)->canRead(kPieceSize);
}

std::optional<Buffer> LongEntry::readPiece() {
  Buffer piece(kPieceSize);
  piece.resize(draft_.source->read(piece.span()));
  bytesRead_ += piece.size();
  if (!draft_.precompressed && skipped_ == 0) crc_ = codec::crc32(piece.view(), crc_);
  if (piece.size() == kPieceSize) return measuring_ ? std::nullopt : std::optional(std::move(piece));

  checkAgainstExpected();
  if (!measuring_) {
    hasGrown_ = draft_.hasGrown();
    draft_.source.reset();
    draft_.file.reset();
    return piece;
  }
  measuring_ = false;
  draft_.setMeasured(crc_, std::exchange(bytesRead_, 0));
  measuredCrc_ = std::exchange(crc_, 0);
  if (draft_.file) {
    draft_.file->seek(0);
  } else {
    draft_.source = openContent(spec_.content, spec_.originalPassword, threads_).source;
  }
  return std::nullopt;
}

void LongEntry::checkAgainstExpected() const {
  if (bytesRead_ != draft_.inputSize.value_or(bytesRead_) || crc_ != measuredCrc_.value_or(crc_)) {
    os::failChanged(std::string(originOf(spec_.content)), draft_.inputSize.value_or(0), bytesRead_);
  }
  if (!draft_.precompressed && skipped_ == 0) checkGivenCrc(spec_.crc, crc_);
}

std::optional<int> LongEntry::pieceLevel() const {
  return draft_.format == Format::Deflate ? std::optional(draft_.level) : std::nullopt;
}

void LongEntry::begin(ArchiveOutput& out) {
  out_ = &out;
  draft_.header.offset = out.position();
  Buffer bytes;
  draft_.header.appendLocal(bytes);
  out.keepTogether(bytes.size());
  dataStart_ = out.position() + bytes.size();
  cipher_ = draft_.beginEncrypting(options_, bytes);
  out.write(bytes.view());
  out.count(skipped_);
  if (draft_.format != Format::Stored && !pieceLevel())
    encoder_ = codec::makeEncoder(draft_.format, {draft_.level, threads_, draft_.inputSize});
}

void LongEntry::writePiece(ByteView piece, ArchiveOutput& out) {
  if (out_ == nullptr) begin(out);
  if (encoder_) {
    encoder_->write(piece, *this);
  } else {
    write(piece);
  }
}

void LongEntry::write(ByteView bytes) {
  if (cipher_) {
    encrypted_.clear();
    encrypted_.append(bytes);
    cipher_->apply(encrypted_.span());
    bytes = encrypted_.view();
  }
  out_->write(bytes);
}

Header LongEntry::finish() {
  if (encoder_) std::exchange(encoder_, nullptr)->finish(*this);
  if (pieceLevel()) write(codec::kDeflateEnd);
  if (cipher_) out_->write(cipher_->trailer().view());
  if (!draft_.precompressed) draft_.setMeasured(spec_.crc.value_or(crc_), bytesRead_);
  Header& header = draft_.header;
  header.compressedSize = out_->position() - dataStart_;
  Buffer bytes;
  header.appendDescriptor(bytes);
  out_->keepTogether(bytes.size());
  out_->write(bytes.view());
  if (out_->isSeekable()) {
    if (header.hasRoomForZip64 && header.hasLargeSizes()) header.localZip64 = true;
    bytes.clear();
    header.appendLocal(bytes);
    out_->overwrite(header.offset, bytes.view());
  }
  return std::move(header);
}

void LongEntry::takeBack() {
  if (out_ != nullptr) out_->rewind(draft_.header.offset);
}

}  // namespace zipwright::zip
