#include "jobs/tar_splice.h"

#include <algorithm>

#include "base/error.h"
#include "codec/decoding_source.h"
#include "os/output_file.h"
#include "tar/decompressor.h"
#include "tar/entry_headers.h"
#include "tar/header_writer.h"
#include "tar/scanner.h"
#include "tar/writer.h"

namespace zipwright::jobs {
namespace {

constexpr size_t kSpliceChunkSize = 256 * kKiB;

// Reads the uncompressed bytes of a tar. In a compressed one, going back means decoding again from the start.
class TarCursor final : public Source {
 public:
  TarCursor(std::string path, codec::Format format, const os::Control& control)
      : path_(std::move(path)), format_(format), control_(control) {}

  uint64_t position() const { return position_; }

  void seek(uint64_t offset) {
    if (!file_ || (decoded_ && offset < position_)) open();
    if (!decoded_) {
      file_.value().seek(offset);
      position_ = offset;
    }
    while (position_ < offset) readUpTo(offset);
  }

  size_t read(MutableBytes out) override {
    control_.checkCancelled();
    const size_t count = decoded_ ? decoded_->read(out) : file_.value().read(out);
    position_ += count;
    return count;
  }

  // The next chunk, which ends at `end` at the latest.
  ByteView readUpTo(uint64_t end) {
    chunk_.resize(static_cast<size_t>(std::min<uint64_t>(kSpliceChunkSize, end - position_)));
    if (read(chunk_.span()) < chunk_.size()) os::failChanged(path_, 0, 0);
    return chunk_.view();
  }

 private:
  void open() {
    decoded_.reset();
    os::InputFile& file = file_.emplace(path_);
    position_ = 0;
    if (format_ != codec::Format::Stored)
      decoded_.emplace(file, tar::makeDecompressor(format_, {control_.threads()}));
  }

  std::string path_;
  codec::Format format_;
  const os::Control& control_;
  std::optional<os::InputFile> file_;
  std::optional<codec::DecodingSource> decoded_;
  uint64_t position_ = 0;
  Buffer chunk_;
};

uint64_t storedSizeOf(const tar::Entry& entry) {
  if (!entry.extents) return entry.size;
  uint64_t size = 0;
  for (const tar::SparseMap::Extent& extent : *entry.extents) size += extent.size;
  return size;
}

void copyPiece(const TarPiece& piece, TarCursor& from, tar::Writer& to, os::Control& control) {
  from.seek(piece.extent.start);
  if (piece.action != TarPiece::Action::Copy) {
    const tar::EntryHeaders headers(from);
    if (piece.action == TarPiece::Action::KeepGlobals) {
      to.writeBlocks(headers.globals());
      return;
    }
    to.writeBlocks(headers.renamed(piece.name, piece.linkTarget).view());
  }
  while (from.position() < piece.extent.end) {
    const ByteView chunk = from.readUpTo(piece.extent.end);
    to.writeBlocks(chunk);
    control.advance(chunk.size());
  }
  control.countEntry();
}

}  // namespace

std::vector<std::string> findTarExtents(const std::string& path, os::Control& control,
                                        const std::function<void(const tar::Entry&, TarExtent)>& found) {
  return withContext(path, {}, [&] {
    tar::Scanner scanner(path, {});
    uint64_t start = 0;
    for (tar::Block block; scanner.scan(block, control.threads());) {
      control.checkCancelled();
      for (const tar::Part& part : block.parts) {
        if (!part.entry) continue;
        const uint64_t dataEnd = part.entry->dataOffset + storedSizeOf(*part.entry);
        const uint64_t end = dataEnd + tar::paddingAfter(dataEnd).size();
        found(*part.entry, {std::exchange(start, end), end});
      }
    }
    scanner.checkFailure();
    return scanner.warnings();
  });
}

uint64_t spliceTar(const TarSplice& splice, os::Control& control) {
  return withContext(splice.path, {}, [&] {
    os::OutputFile file(splice.path);
    tar::Writer writer(file,
                       splice.format == codec::Format::Stored
                           ? nullptr
                           : codec::makeEncoder(splice.format, {.level = splice.level,
                                                                .threads = control.threads(),
                                                                .tuning = {.zstdLevel = splice.zstdLevel}}));
    {
      TarCursor added(splice.addedPath, codec::Format::Stored, control);
      TarCursor kept(splice.path, splice.format, control);
      // A renamed entry may come from elsewhere in the archive, and `kept` should only ever move forwards.
      TarCursor renamed(splice.path, splice.format, control);
      for (const TarPiece& piece : splice.pieces)
        copyPiece(piece,
                  piece.isAdded                              ? added
                  : piece.action == TarPiece::Action::Rename ? renamed
                                                             : kept,
                  writer, control);
    }
    writer.finish();
    control.checkCancelled();
    file.commit();
    return file.size();
  });
}

}  // namespace zipwright::jobs
