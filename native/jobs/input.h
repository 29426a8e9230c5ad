#pragma once

#include "os/control.h"
#include "os/input_file.h"

namespace zipwright::jobs {

// What a job reads: a file, or else bytes.
struct Input {
  std::string_view shownPath() const { return path ? std::string_view(*path) : std::string_view(); }

  std::optional<std::string> path;
  SharedBytes bytes;
};

// Reading it is the job's progress.
class InputSource final : public Source {
 public:
  InputSource(const Input& input, os::Control& control,
              os::InputFile::Growth growth = os::InputFile::Growth::Refused)
      : memory_(input.bytes), memorySize_(input.bytes.view.size()), control_(control) {
    if (input.path) file_.emplace(*input.path, growth);
    control.setTotal(file_ ? file_->info().size : input.bytes.view.size());
  }

  size_t read(MutableBytes out) override {
    const size_t count = file_ ? file_->read(out) : memory_.read(out);
    bytesRead_ += count;
    control_.advance(count);
    return count;
  }

  // Not known for a pipe, or for a file of the /proc kind, which claims to be empty.
  std::optional<uint64_t> size() const {
    if (!file_) return memorySize_;
    const os::FileInfo& info = file_->info();
    return info.type == os::FileType::File && info.size > 0 ? std::optional(info.size) : std::nullopt;
  }
  uint64_t bytesRead() const { return bytesRead_; }
  bool hasGrown() const { return file_ && file_->hasGrown(); }

 private:
  std::optional<os::InputFile> file_;
  MemorySource memory_;
  size_t memorySize_;
  os::Control& control_;
  uint64_t bytesRead_ = 0;
};

}  // namespace zipwright::jobs
