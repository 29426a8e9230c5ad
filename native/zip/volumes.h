#pragma once

#include <string>
#include <vector>

#include "base/io.h"

namespace zipwright::zip {

// The files of a split archive, read as one. Each read opens its volume, since there may be thousands.
class Volumes final : public RandomAccess {
 public:
  // name.z01, name.z02 and so on, then `lastPath` (APPNOTE 8.3.3).
  static std::vector<std::string> splitBefore(const std::string& lastPath, uint32_t lastVolume);
  // name.001, name.002 and as many more as exist: one archive cut into pieces, as 7-Zip does.
  static std::vector<std::string> numberedFrom(const std::string& firstPath);

  explicit Volumes(std::vector<std::string> paths);

  // Where each volume begins.
  const std::vector<uint64_t>& starts() const { return starts_; }
  uint64_t size() const override { return size_; }
  void readAt(uint64_t offset, MutableBytes out) const override;

 private:
  std::vector<std::string> paths_;
  std::vector<uint64_t> starts_;
  uint64_t size_ = 0;
};

}  // namespace zipwright::zip
