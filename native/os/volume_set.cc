#include "os/volume_set.h"

#include <algorithm>

#include "base/error.h"
#include "os/cancel_scope.h"

namespace zipwright::os {
namespace {

constexpr size_t kVolumeBufferSize = 256 * kKiB;
// ZIP numbers its volumes in 16 bits.
constexpr size_t kMostVolumes = 65'535;

// Info-ZIP's zip 3.0 joins volumes by reading this much at a time. If a read ends exactly where a volume
// does, it loses the rest of the entry.
constexpr uint64_t kInfoZipReadSize = 16 * kKiB;

// Renames within one folder, which are undone in reverse order unless they are kept.
class UndoableRenames {
 public:
  explicit UndoableRenames(const Directory& directory) : directory_(directory) {}
  UndoableRenames(const UndoableRenames&) = delete;
  UndoableRenames& operator=(const UndoableRenames&) = delete;
  ~UndoableRenames() {
    try {
      for (; !done_.empty(); done_.pop_back())
        directory_.rename(done_.back().second, directory_, done_.back().first);
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): an earlier failure is being reported
    }
  }

  void rename(const std::string& from, const std::string& to) {
    directory_.rename(from, directory_, to);
    done_.emplace_back(from, to);
  }
  void keep() { done_.clear(); }

 private:
  const Directory& directory_;
  std::vector<std::pair<std::string, std::string>> done_;
};

}  // namespace

VolumeSet::VolumeSet(std::string path, Naming naming, uint64_t volumeSize, bool overwrite)
    : path_(std::move(path)), naming_(naming), volumeSize_(volumeSize), overwrite_(overwrite) {
  const size_t nameStart = path_.find_last_of(kSeparators) + 1;
  name_ = path_.substr(nameStart);
  directory_ =
      std::make_shared<Directory>(Directory::open(nameStart == 0 ? "." : path_.substr(0, nameStart)));
  replacesSet_ = checkReplaceable(mainName());
  startVolume();
}

std::string VolumeSet::numberedName(size_t index) const {
  const bool isZip = naming_ == Naming::Zip;
  std::string number = std::to_string(index + 1);
  const size_t width = isZip ? 2 : 3;
  number.insert(0, width - std::min(width, number.size()), '0');
  return isZip ? name_.substr(0, name_.rfind('.')) + ".z" + number : name_ + "." + number;
}

// True when there is a file to replace.
bool VolumeSet::checkReplaceable(const std::string& name) const {
  const std::optional<FileInfo> existing = directory_->infoOf(name);
  if (!existing) return false;
  if (!overwrite_) throw Error("EEXIST", "the destination exists already", directory_->pathOf(name));
  if (existing->type == FileType::File) return true;
  throw Error(existing->type == FileType::Directory ? "EISDIR" : code::kInvalid,
              "a volume can replace only a regular file", directory_->pathOf(name));
}

File VolumeSet::reopen(const Volume& volume) const {
  File file = File::open(directory_->pathOf(volume.temporaryName), File::Access::ReadWrite);
  file.showAs(path_);
  return file;
}

uint64_t VolumeSet::room() const {
  const uint64_t start = volumes_.back().start;
  const uint64_t dataRoom = start + volumeSize_ - std::max(start, headerEnd_);
  const bool endsEarly = naming_ == Naming::Zip && dataRoom > 0 && dataRoom % kInfoZipReadSize == 0;
  return start + volumeSize_ - size_ - (endsEarly ? 1 : 0);
}

void VolumeSet::startVolume() {
  if (volumes_.size() == kMostVolumes) {
    fail(code::kLimitExceeded, "the archive needs more than " + std::to_string(kMostVolumes) +
                                   " volumes of " + std::to_string(volumeSize_) + " bytes");
  }
  flush();
  std::string name;
  PendingName pending = PendingName::temporary(directory_, [&](const std::string& candidate) {
    name = candidate;
    // What replaces a private file must be private while it is being written, too.
    last_ = directory_->createFile(name, replacesSet_ ? 0600 : 0666);
    return last_.has_value();
  });
  last_.value().showAs(path_);
  volumes_.push_back({std::move(pending), std::move(name), size_});
}

void VolumeSet::flush() {
  if (buffered_.empty()) return;
  last_.value().writeAt(size_ - buffered_.size() - volumes_.back().start, buffered_.view());
  buffered_.clear();
}

void VolumeSet::write(ByteView bytes) {
  while (!bytes.empty()) {
    if (room() == 0) startVolume();
    const auto count = static_cast<size_t>(std::min<uint64_t>({bytes.size(), room(), kVolumeBufferSize}));
    buffered_.append(bytes.first(count));
    size_ += count;
    bytes = bytes.subspan(count);
    if (buffered_.size() >= kVolumeBufferSize) flush();
  }
}

void VolumeSet::keepTogether(uint64_t length) {
  if (length > volumeSize_) {
    fail(code::kInvalid, "a volume of " + std::to_string(volumeSize_) +
                             " bytes is too small for a header of " + std::to_string(length) + " bytes");
  }
  if (length == 0) return;
  if (length >= room() && size_ > volumes_.back().start) startVolume();
  headerEnd_ = size_ + length;
}

VolumeSet::Location VolumeSet::locate(uint64_t offset) const {
  const auto after = std::partition_point(volumes_.begin(), volumes_.end(),
                                          [&](const Volume& volume) { return volume.start <= offset; });
  const auto index = static_cast<uint32_t>(after - volumes_.begin() - 1);
  return {index, offset - volumes_[index].start};
}

void VolumeSet::overwrite(uint64_t offset, ByteView bytes) {
  flush();
  while (!bytes.empty()) {
    const auto [index, within] = locate(offset);
    const bool isLast = index + 1 == volumes_.size();
    const size_t count =
        isLast ? bytes.size()
               : static_cast<size_t>(std::min<uint64_t>(bytes.size(), volumes_[index + 1].start - offset));
    if (isLast) {
      last_.value().writeAt(within, bytes);
    } else {
      reopen(volumes_[index]).writeAt(within, bytes.first(count));
    }
    offset += count;
    bytes = bytes.subspan(count);
  }
}

void VolumeSet::truncate(uint64_t size) {
  flush();
  last_.reset();
  while (volumes_.size() > 1 && volumes_.back().start >= size) volumes_.pop_back();
  last_.emplace(reopen(volumes_.back())).truncate(size - volumes_.back().start);
  size_ = headerEnd_ = size;
}

// The main volume comes first. An earlier set may have had more volumes than this one.
std::vector<std::string> VolumeSet::namesToReplace(const std::vector<std::string>& newNames) const {
  std::vector<std::string> names;
  const bool hasEarlierSet = checkReplaceable(mainName());
  if (hasEarlierSet) names.push_back(mainName());
  for (const std::string& name : newNames) {
    if (name != mainName() && checkReplaceable(name)) names.push_back(name);
  }
  // Readers of numbered volumes go on until one is missing, so they would take a stray one for ours.
  if (!hasEarlierSet && naming_ == Naming::Zip) return names;
  for (size_t index = newNames.size() - (naming_ == Naming::Zip ? 1 : 0);
       checkReplaceable(numberedName(index));)
    names.push_back(numberedName(index++));
  return names;
}

void VolumeSet::moveIntoPlace(const std::vector<std::string>& newNames) {
  UndoableRenames renames(*directory_);
  std::vector<std::string> setAside;
  for (const std::string& name : namesToReplace(newNames))
    renames.rename(name, setAside.emplace_back(temporaryName()));
  std::deque<PendingName> placed;
  for (size_t count = 0; count < newNames.size(); ++count) {
    const size_t index = naming_ == Naming::Zip ? count : newNames.size() - 1 - count;
    if (count + 1 == newNames.size()) directory_->sync();
    if (!volumes_[index].pending.renameToUnused(*directory_, newNames[index]))
      throw Error("EEXIST", "the destination exists already", directory_->pathOf(newNames[index]));
    placed.emplace_back(directory_, newNames[index]);
  }
  for (PendingName& name : placed) name.keep();
  renames.keep();
  directory_->sync();
  for (const std::string& name : setAside) directory_->remove(name);
}

void VolumeSet::commit() {
  flush();
  last_.reset();
  std::vector<std::string> names;
  for (const Volume& volume : volumes_) {
    CancelScope::check();
    File file = reopen(volume);
    file.copyPermissionsFrom(directory_->pathOf(mainName()));
    file.sync();
    names.push_back(numberedName(names.size()));
  }
  if (naming_ == Naming::Zip) {
    names.pop_back();
    if (std::ranges::find(names, name_) != names.end())
      fail(code::kInvalid, "a split archive cannot have the name of one of its own volumes");
    names.push_back(name_);
  }
  moveIntoPlace(names);
}

}  // namespace zipwright::os
