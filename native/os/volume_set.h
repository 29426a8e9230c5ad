#pragma once

#include <deque>

#include "base/io.h"
#include "os/pending_file.h"

namespace zipwright::os {

// One output cut into files of a limited size, which appear together or not at all. They are written under
// temporary names. `commit` moves any earlier set aside, starting with the volume that readers open, and
// renames the new ones into place, ending with that volume. So a reader never finds a mix of two sets, even
// after a crash. Offsets count through all the volumes, as if they were joined.
class VolumeSet final : public SeekableSink {
 public:
  enum class Naming : uint8_t {
    Zip,      // for a.zip: a.z01, a.z02 and so on, and a.zip last
    Numbered  // for a.7z: a.7z.001, a.7z.002 and so on
  };
  struct Location {
    uint32_t volume = 0;  // from 0
    uint64_t offset = 0;  // within it
  };

  // Without `overwrite`, a volume that exists already is EEXIST.
  VolumeSet(std::string path, Naming naming, uint64_t volumeSize, bool overwrite);

  void write(ByteView bytes) override;
  void overwrite(uint64_t offset, ByteView bytes) override;
  void truncate(uint64_t size);
  // Starts a new volume unless the next `length` bytes, a header, fit in this one. EINVAL when they would fit
  // in none.
  void keepTogether(uint64_t length);
  Location locate(uint64_t offset) const;
  void commit();

 private:
  struct Volume {
    PendingName pending;
    std::string temporaryName;
    uint64_t start;
  };

  uint64_t room() const;
  std::string numberedName(size_t index) const;
  // The volume that readers open.
  std::string mainName() const { return naming_ == Naming::Zip ? name_ : numberedName(0); }
  bool checkReplaceable(const std::string& name) const;
  File reopen(const Volume& volume) const;
  void startVolume();
  void flush();
  std::vector<std::string> namesToReplace(const std::vector<std::string>& newNames) const;
  void moveIntoPlace(const std::vector<std::string>& newNames);

  std::string path_;
  Naming naming_;
  uint64_t volumeSize_;
  bool overwrite_;
  std::string name_;
  std::shared_ptr<const Directory> directory_;
  bool replacesSet_ = false;
  std::deque<Volume> volumes_;
  std::optional<File> last_;  // the only one that stays open, since there may be thousands
  Buffer buffered_;
  uint64_t size_ = 0;
  uint64_t headerEnd_ = 0;  // of the last bytes that were kept together
};

}  // namespace zipwright::os
