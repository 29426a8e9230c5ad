#include "zip/long_entry.h"

#include <algorithm>

#include "codec/crc32.h"
#include "codec/deflate/deflate.h"
#include "os/input_file.h"

namespace zipwright::zip {
namespace {

using codec::Format;

// Leaves room below 4 GiB for a method that makes incompressible data longer.
constexpr uint64_t kLargestSurelySmall = 0xF0000000;

}  // namespace

LongEntry::LongEntry(EntrySpec spec, std::optional<uint64_t> inputSize, bool seekable,
                     const WriterOptions& options, os::Threads threads)
    : spec_(std::move(spec)), inputSize_(inputSize), options_(options), threads_(std::move(threads)) {
  if (!seekable && !inputSize && spec_.format == Format::Stored) {
    spec_.format = Format::Deflate;
    spec_.level = 0;
  }
  draft_ = EntryDraft::open(spec_, inputSize, options, threads_);
  Header& header = draft_.header;
  const bool compressing = draft_.format != Format::Stored;
  if (!compressing && inputSize) {
    header.compressedSize =
        *inputSize + crypto::headerSize(draft_.encryption) + crypto::trailerSize(draft_.encryption);
  }
  // A header for an unknown size would need a ZIP64 field, to be safe, where a descriptor does not.
  const bool cannotCorrect =
      !seekable || draft_.encryption == crypto::Encryption::ZipCrypto || (!inputSize && compressing);
  if (!draft_.precompressed && cannotCorrect) {
    measuring_ = !seekable && !compressing;
    if (!measuring_) header.flags |= flag::kDescriptor;
  }
  // Java's stream reader expects a ZIP64 descriptor only when the sizes need one.
  const uint64_t largest = std::max({inputSize.value_or(0), header.size, header.compressedSize});
  const bool exact = header.has(flag::kDescriptor) || !compressing;
  header.localZip64 = options.forceZip64 || largest >= (exact ? kMax32 : kLargestSurelySmall) ||
                      (!inputSize && !header.has(flag::kDescriptor));
}

bool LongEntry::canRead() const {
  const auto* queue = std::get_if<StreamedContent>(&spec_.content);
  return queue == nullptr || (*queue)->canRead(codec::kDeflatePieceSize);
}

std::optional<Buffer> LongEntry::readPiece() {
  Buffer piece(codec::kDeflatePieceSize);
  piece.resize(draft_.source->read(piece.span()));
  bytesRead_ += piece.size();
  if (!draft_.precompressed) crc_ = codec::crc32(piece.view(), crc_);
  if (piece.size() == codec::kDeflatePieceSize)
    return measuring_ ? std::nullopt : std::optional(std::move(piece));

  draft_.source.reset();
  checkAgainstExpected();
  if (!measuring_) return piece;
  measuring_ = false;
  draft_.setMeasured(crc_, std::exchange(bytesRead_, 0));
  measuredCrc_ = std::exchange(crc_, 0);
  draft_.source = openContent(spec_.content, options_.decryptPassword, threads_).source;
  return std::nullopt;
}

void LongEntry::checkAgainstExpected() const {
  if (bytesRead_ != inputSize_.value_or(bytesRead_) || crc_ != measuredCrc_.value_or(crc_)) {
    os::failChanged(std::string(originOf(spec_.content)), inputSize_.value_or(0), bytesRead_);
  }
}

std::optional<int> LongEntry::pieceLevel() const {
  return draft_.format == Format::Deflate ? std::optional(draft_.level) : std::nullopt;
}

void LongEntry::begin(ArchiveOutput& out) {
  out_ = &out;
  draft_.header.offset = out.position();
  Buffer bytes;
  draft_.header.appendLocal(bytes);
  dataStart_ = out.position() + bytes.size();
  cipher_ = draft_.beginEncrypting(options_, bytes);
  out.write(bytes.view());
  if (draft_.format != Format::Stored && !pieceLevel())
    encoder_ = codec::makeEncoder(draft_.format, {draft_.level, threads_, inputSize_});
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
  if (!draft_.precompressed) draft_.setMeasured(crc_, bytesRead_);
  Header& header = draft_.header;
  header.compressedSize = out_->position() - dataStart_;
  Buffer bytes;
  if (header.has(flag::kDescriptor)) {
    header.appendDescriptor(bytes);
    out_->write(bytes.view());
  } else if (out_->isSeekable()) {
    header.appendLocal(bytes);
    out_->overwrite(header.offset, bytes.view());
  }
  return std::move(header);
}

}  // namespace zipwright::zip
