#include "os/output_file.h"

#include <algorithm>
#include <tuple>

#include "base/error.h"
#include "os/descriptor_path.h"

namespace zipwright::os {
namespace {

constexpr size_t kBufferSize = 256 * kKiB;

std::shared_ptr<const Directory> openFolderOf(const std::string& path, const std::string& folder) {
  try {
    return std::make_shared<Directory>(Directory::open(folder));
  } catch (Error& error) {
    error.path = path;
    throw;
  }
}

bool isLink(const std::string& path) {
  const size_t nameStart = path.find_last_of(kSeparators) + 1;
  const auto info =
      openFolderOf(path, nameStart == 0 ? "." : path.substr(0, nameStart))->infoOf(path.substr(nameStart));
  return info && info->type == FileType::Symlink;
}

[[noreturn]] void failExisting(const std::string& path) {
  throw Error("EEXIST", "the destination exists already", path);
}

}  // namespace

OutputFile::OutputFile(const std::string& path, const Options& options)
    : path_(path), executable_(options.executable), overwrite_(options.overwrite), mode_(options.mode) {
  if (path.empty()) fail("ENOENT", "cannot create the file: the path is empty");
  const std::optional<FileInfo> existing = findInfo(path);
  if (!overwrite_ && (existing || isLink(path))) failExisting(path);
  if (existing) device_ = descriptorNamedBy(path);
  if (existing && !device_ && existing->type != FileType::File)
    device_ = File::open(path, File::Access::Write);
  if (device_) return;
  std::string folder;
  std::tie(folder, name_) = resolveForWriting(path);
  directory_ = openFolderOf(path, folder);
  // What replaces a private file must be private while it is being written, too.
  creationMode_ = existing || mode_ ? 0600 : executable_ ? 0777 : 0666;
  auto home = directory_;
  if (!options.temporaryDirectory.empty()) {
    home = std::make_shared<Directory>(Directory::open(options.temporaryDirectory));
    elsewhere_ = infoOf(options.temporaryDirectory).id.device != infoOf(folder).id.device;
  }
  pending_.emplace(PendingFile::temporary(home, elsewhere_ ? 0600 : creationMode_, path));
}

void OutputFile::writeThrough(ByteView bytes) {
  if (device_) {
    device_->write(bytes);
  } else {
    pending_->file.writeAt(flushed_, bytes);
  }
  flushed_ += bytes.size();
}

void OutputFile::flush() {
  writeThrough(buffered_.view());
  buffered_.clear();
}

void OutputFile::write(ByteView bytes) {
  const bool large = bytes.size() >= kBufferSize / 2;
  if (large || buffered_.size() + bytes.size() > kBufferSize) flush();
  if (large) {
    writeThrough(bytes);
  } else {
    buffered_.append(bytes);
  }
}

void OutputFile::overwrite(uint64_t offset, ByteView bytes) {
  flush();
  file().writeAt(offset, bytes);
}

void OutputFile::truncate(uint64_t size) {
  flush();
  file().truncate(size);
  flushed_ = size;
}

void OutputFile::readBack(uint64_t offset, MutableBytes out) {
  flush();
  if (file().readAt(offset, out) < out.size()) throw Error("EIO", "the temporary file was cut short", path_);
}

// A rename cannot cross file systems.
void OutputFile::moveBesideDestination() {
  PendingFile beside = PendingFile::temporary(directory_, creationMode_, path_);
  Buffer chunk(kMiB);
  for (uint64_t offset = 0; offset < flushed_; offset += chunk.size()) {
    chunk.resize(std::min<uint64_t>(kMiB, flushed_ - offset));
    readBack(offset, chunk.span());
    beside.file.write(chunk.view());
  }
  pending_.emplace(std::move(beside));
}

void OutputFile::replaceDestination(std::optional<int64_t> modifiedMs) {
  File& written = pending_->file;
  written.copyPermissionsFrom(path_);
  if (executable_) {
    const uint32_t mode = written.info().mode;
    written.setMode(mode | (mode & 0444) >> 2);
  }
  if (mode_) written.setMode(*mode_);
  if (modifiedMs) written.setModified(*modifiedMs);
  written.sync();
  if (overwrite_) {
    pending_->name.renameTo(*directory_, name_);
  } else if (!pending_->name.renameToUnused(*directory_, name_)) {
    failExisting(path_);
  }
}

std::optional<File> OutputFile::commit(std::optional<int64_t> modifiedMs) {
  flush();
  if (device_) {
    device_->close();
    return std::nullopt;
  }
  if (elsewhere_) moveBesideDestination();
  try {
    replaceDestination(modifiedMs);
  } catch (const Error& error) {
    // Two mounts of one file system share a device number.
    if (error.code != "EXDEV") throw;
    moveBesideDestination();
    replaceDestination(modifiedMs);
  }
  directory_->sync();
  return std::move(pending_->file);
}

}  // namespace zipwright::os
