#include "zip/volumes.h"

#include <algorithm>

#include "os/input_file.h"
#include "zip/limits.h"

namespace zipwright::zip {
namespace {

std::string padded(uint32_t number, size_t width) {
  const std::string digits = std::to_string(number);
  return std::string(width - std::min(width, digits.size()), '0') + digits;
}

}  // namespace

std::vector<std::string> Volumes::splitBefore(const std::string& lastPath, uint32_t lastVolume) {
  if (lastVolume >= kMaxVolumes)
    fail(code::kLimitExceeded,
         "the archive has more volumes than the limit of " + std::to_string(kMaxVolumes));
  const size_t dot = lastPath.find_last_of("./\\");
  const std::string stem =
      dot != std::string::npos && lastPath[dot] == '.' ? lastPath.substr(0, dot) : lastPath;
  std::vector<std::string> paths;
  for (uint32_t volume = 1; volume <= lastVolume; ++volume) {
    for (const char* kind : {".z", ".Z", ".zx"}) {
      std::string path = stem + kind + padded(volume, 2);
      if (paths.size() < volume && os::findInfo(path)) paths.push_back(std::move(path));
    }
    if (paths.size() == volume) continue;
    fail("ENOENT", "volume " + std::to_string(volume) + " of " + std::to_string(lastVolume + 1) +
                       " of this split archive is missing: " + stem + ".z" + padded(volume, 2));
  }
  paths.push_back(lastPath);
  return paths;
}

std::vector<std::string> Volumes::numberedFrom(const std::string& firstPath) {
  const std::string stem = firstPath.substr(0, firstPath.size() - 3);
  std::vector<std::string> paths{firstPath};
  for (uint32_t volume = 2; volume <= kMaxVolumes && os::findInfo(stem + padded(volume, 3)); ++volume) {
    paths.push_back(stem + padded(volume, 3));
  }
  return paths;
}

Volumes::Volumes(std::vector<std::string> paths) : paths_(std::move(paths)) {
  for (const std::string& path : paths_) {
    starts_.push_back(size_);
    size_ += os::infoOf(path).size;
  }
}

void Volumes::readAt(uint64_t offset, MutableBytes out) const {
  checkRange(offset, out.size());
  auto index =
      static_cast<size_t>(std::upper_bound(starts_.begin(), starts_.end(), offset) - starts_.begin()) - 1;
  for (; !out.empty(); ++index) {
    const uint64_t end = index + 1 < starts_.size() ? starts_[index + 1] : size_;
    const auto count = static_cast<size_t>(std::min<uint64_t>(out.size(), end - offset));
    os::FileAccess(os::File::open(paths_[index])).readAt(offset - starts_[index], out.first(count));
    out = out.subspan(count);
    offset += count;
  }
}

}  // namespace zipwright::zip
