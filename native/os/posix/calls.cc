#include "os/posix/calls.h"

#include <system_error>

#include "base/error.h"

namespace zipwright::os {
namespace {

const char* errnoName(int number) {
  static constexpr std::pair<int, const char*> kNames[] = {
      {EACCES, "EACCES"},       {EAGAIN, "EAGAIN"},
      {EBADF, "EBADF"},         {EBUSY, "EBUSY"},
      {EDQUOT, "EDQUOT"},       {EEXIST, "EEXIST"},
      {EFBIG, "EFBIG"},         {EILSEQ, "EILSEQ"},
      {EINVAL, "EINVAL"},       {EISDIR, "EISDIR"},
      {ELOOP, "ELOOP"},         {EMFILE, "EMFILE"},
      {EMLINK, "EMLINK"},       {ENAMETOOLONG, "ENAMETOOLONG"},
      {ENFILE, "ENFILE"},       {ENODEV, "ENODEV"},
      {ENOENT, "ENOENT"},       {ENOLCK, "ENOLCK"},
      {ENOMEM, "ENOMEM"},       {ENOSPC, "ENOSPC"},
      {ENOSYS, "ENOSYS"},       {ENOTDIR, "ENOTDIR"},
      {ENOTEMPTY, "ENOTEMPTY"}, {ENOTSUP, "ENOTSUP"},
      {ENXIO, "ENXIO"},         {EOVERFLOW, "EOVERFLOW"},
      {EPERM, "EPERM"},         {EPIPE, "EPIPE"},
      {EROFS, "EROFS"},         {ESPIPE, "ESPIPE"},
      {ESTALE, "ESTALE"},       {ETXTBSY, "ETXTBSY"},
      {EXDEV, "EXDEV"}};
  for (const auto& [known, name] : kNames) {
    if (known == number) return name;
  }
  return "EIO";
}

}  // namespace

void failCall(const char* action, const std::string& path, int number) {
  throw Error(errnoName(number),
              std::string("cannot ") + action + ": " + std::generic_category().message(number), path);
}

const char* checkedPath(const std::string& path) {
  if (path.find('\0') != std::string::npos)
    throw Error(code::kInvalid, "the path holds a NUL character", path);
  return path.c_str();
}

FileInfo toFileInfo(const struct stat& status) {
#ifdef __APPLE__
  const timespec modified = status.st_mtimespec;
#else
  const timespec modified = status.st_mtim;
#endif
  FileInfo info;
  info.type = S_ISREG(status.st_mode)   ? FileType::File
              : S_ISDIR(status.st_mode) ? FileType::Directory
              : S_ISLNK(status.st_mode) ? FileType::Symlink
                                        : FileType::Other;
  info.size = static_cast<uint64_t>(status.st_size);
  info.modifiedMs = int64_t{modified.tv_sec} * 1000 + modified.tv_nsec / 1'000'000;
  info.mode = status.st_mode & 07777U;
  info.extraNanoseconds = static_cast<uint32_t>(modified.tv_nsec % 1'000'000);
  info.uid = status.st_uid;
  info.gid = status.st_gid;
  info.links = status.st_nlink;
  info.id = {static_cast<uint64_t>(status.st_dev), status.st_ino};
  return info;
}

std::array<timespec, 2> modifiedTimes(int64_t modifiedMs, uint32_t extraNanoseconds) {
  const int64_t milliseconds = (modifiedMs % 1000 + 1000) % 1000;
  return {timespec{0, UTIME_OMIT}, timespec{static_cast<time_t>((modifiedMs - milliseconds) / 1000),
                                            static_cast<long>(milliseconds * 1'000'000 + extraNanoseconds)}};
}

void checkAttributeCall(int result, const char* action, const std::string& path) {
  if (result != 0 && errno != EPERM && errno != ENOTSUP && errno != ENOSYS) failCall(action, path);
}

}  // namespace zipwright::os
