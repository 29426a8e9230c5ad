#include "jobs/tar_source.h"

#include "tar/fields.h"

namespace zipwright::jobs {
namespace {

constexpr uint64_t kLongestReadAhead = kMiB;
// The longest name or link target, as in a ZIP. No file system holds longer ones.
constexpr size_t kLongestText = 0xFFFF;

std::string checkedText(std::string_view text, const std::string& what) {
  if (text.size() > kLongestText)
    fail("ENAMETOOLONG", what + " is longer than " + std::to_string(kLongestText) + " bytes");
  if (text.empty() || text.find('\0') != std::string_view::npos)
    fail(code::kInvalid, what + " is empty or holds a NUL character");
  return std::string(text);
}

}  // namespace

bool TarSource::isWorthReadingAhead() const {
  return item_.size && *item_.size <= kLongestReadAhead &&
         (std::holds_alternative<zip::FileContent>(item_.content) ||
          std::holds_alternative<zip::ArchivedContent>(item_.content));
}

void TarSource::readAhead() {
  try {
    open({});
    // One byte more than the planned size, so that a short read shows the end.
    Buffer bytes(static_cast<size_t>(item_.size.value_or(0)) + 1);
    bytes.resize(readOpen(bytes.span()));
    if (hasEnded_) whole_ = std::move(bytes);
  } catch (const Error& error) {
    failure_ = error;
  }
  open_ = {};
}

bool TarSource::canRead() const {
  const auto* queue = std::get_if<zip::StreamedContent>(&item_.content);
  return queue == nullptr || (*queue)->canRead(kChunkSize);
}

bool TarSource::canMeasure() const {
  return item_.type == os::FileType::File && item_.size && !whole_ && !failure_;
}

void TarSource::measure() {
  if (std::holds_alternative<zip::FileContent>(item_.content)) {
    open({});
  } else {
    size_ = sizeOfContent();
  }
}

bool TarSource::seek(uint64_t offset) {
  if (open_.file) open_.file->seek(offset);
  return open_.file != nullptr;
}

std::optional<uint64_t> TarSource::sizeOfContent() const {
  return std::holds_alternative<zip::StreamedContent>(item_.content) ? item_.size
                                                                     : zip::sizeOf(item_.content);
}

ByteView TarSource::read(MutableBytes room, const os::Threads& threads) {
  if (failure_) throw Error(*failure_);
  if (whole_) return whole_->view();
  if (!open_.source) open(threads);
  return room.first(readOpen(room));
}

void TarSource::open(const os::Threads& threads) {
  open_ = zip::openContent(item_.content, item_.password, threads);
  if (open_.file) {
    file_ = open_.file->info();
    // Files of the /proc kind claim to be empty.
    size_ = file_->size > 0 ? std::optional(file_->size) : std::nullopt;
  } else {
    size_ = sizeOfContent();
  }
}

size_t TarSource::readOpen(MutableBytes room) {
  const size_t count = open_.source->read(room);
  hasEnded_ = count < room.size();
  if (hasEnded_) {
    hasGrown_ = open_.file && open_.file->hasGrown();
    open_ = {};
  }
  return count;
}

tar::Header TarSource::header(ByteView firstChunk) const {
  tar::Header header{.name = checkedText(item_.name, "the name"),
                     .modifiedMs = item_.modifiedMs,
                     .mode = 0644,
                     .metadata = item_.metadata};
  if (item_.type == os::FileType::Directory) {
    header.typeFlag = tar::type::kDirectory;
    header.mode = 0755;
  } else if (item_.type == os::FileType::Symlink) {
    header.typeFlag = item_.isHardLink ? tar::type::kHardLink : tar::type::kSymlink;
    if (!item_.isHardLink) header.mode = 0777;
    header.linkTarget = checkedText(asText(firstChunk), "the link's target");
  }
  header.mode = item_.permissions.value_or(header.mode);
  return header;
}

}  // namespace zipwright::jobs
