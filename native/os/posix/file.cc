#include "os/file.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <tuple>

#include "os/cancel_scope.h"
#include "os/posix/calls.h"

namespace zipwright::os {
namespace {

// macOS refuses transfers of 2 GiB and more.
constexpr size_t kLargestTransfer = 1024 * kMiB;
constexpr int kCancelCheckMs = 20;

// Repeats `call(done, count)` until `size` bytes have moved or it moves none. Returns how many did.
template <typename Call>
size_t transferAll(size_t size, const char* action, const std::string& path, Call call) {
  size_t done = 0;
  while (done < size) {
    const ssize_t count = retrying([&] { return call(done, std::min(size - done, kLargestTransfer)); });
    if (count < 0) failCall(action, path);
    if (count == 0) break;
    done += static_cast<size_t>(count);
  }
  return done;
}

void waitUntilReady(int fd, short readiness) {
  pollfd waiting{fd, readiness, 0};
  const BlockedScope blocked(BlockedScope::On::AnotherProgram);
  do {
    if (CancelScope::isCancelled()) failAborted();
  } while (poll(&waiting, 1, kCancelCheckMs) <= 0);
}

bool isFifo(int fd) {
  struct stat status{};
  return fstat(fd, &status) == 0 && S_ISFIFO(status.st_mode);
}

// Files are opened non-blocking, which only pipes and devices notice.
template <typename Call>
ssize_t whenReady(int fd, short readiness, Call call) {
  for (;;) {
    const ssize_t count = call();
    if (count >= 0 || errno != EAGAIN) return count;
    waitUntilReady(fd, readiness);
  }
}

}  // namespace

Handle::~Handle() {
  if (value_ != kNone) ::close(static_cast<int>(value_));
}

File File::open(const std::string& path, Access access) {
  const int flags = access == Access::Read ? O_RDONLY : access == Access::Write ? O_WRONLY : O_RDWR;
  for (;;) {
    const int fd =
        retrying([&] { return ::open(checkedPath(path), flags | O_CLOEXEC | O_NONBLOCK | O_NOCTTY); });
    if (fd >= 0) return {Handle(fd), path};
    const int number = errno;
    if (number != EWOULDBLOCK || infoOf(path).type != FileType::File) failCall("open the file", path, number);
    // Samba or an NFS server holds a lease. It has been told to let go, and the kernel takes it away if it
    // does not.
    CancelScope::check();
    const BlockedScope blocked(BlockedScope::On::AnotherProgram);
    poll(nullptr, 0, kCancelCheckMs);
  }
}

FileInfo File::info() const {
  struct stat status{};
  if (fstat(descriptor(handle_), &status) != 0) failCall("examine the file", path_);
  return toFileInfo(status);
}

size_t File::read(MutableBytes out) {
  const int fd = descriptor(handle_);
  const auto fill = [&] {
    return transferAll(out.size(), "read the file", path_, [&](size_t done, size_t count) {
      return whenReady(fd, POLLIN, [&] { return ::read(fd, out.data() + done, count); });
    });
  };
  const size_t count = fill();
  if (count > 0 || out.empty() || !isFifo(fd)) return count;
  // A FIFO whose writer has yet to come reads as if it had ended. Only poll tells the two apart.
  waitUntilReady(fd, POLLIN);
  return fill();
}

size_t File::readAt(uint64_t offset, MutableBytes out) const {
  return transferAll(out.size(), "read the file", path_, [&](size_t done, size_t count) {
    return pread(descriptor(handle_), out.data() + done, count, static_cast<off_t>(offset + done));
  });
}

void File::write(ByteView bytes) {
  const int fd = descriptor(handle_);
  const size_t written = transferAll(bytes.size(), "write the file", path_, [&](size_t done, size_t count) {
    return whenReady(fd, POLLOUT, [&] { return ::write(fd, bytes.data() + done, count); });
  });
  if (written < bytes.size()) failCall("write the file", path_, ENOSPC);
}

void File::writeAt(uint64_t offset, ByteView bytes) {
  const size_t written = transferAll(bytes.size(), "write the file", path_, [&](size_t done, size_t count) {
    return pwrite(descriptor(handle_), bytes.data() + done, count, static_cast<off_t>(offset + done));
  });
  if (written < bytes.size()) failCall("write the file", path_, ENOSPC);
}

void File::truncate(uint64_t size) {
  if (retrying([&] { return ftruncate(descriptor(handle_), static_cast<off_t>(size)); }) != 0) {
    failCall("resize the file", path_);
  }
}

void File::sync() {
  const BlockedScope blocked;
#ifdef __APPLE__
  // On macOS, fsync leaves the drive free to reorder writes. Some file systems offer nothing better.
  if (retrying([&] { return fcntl(descriptor(handle_), F_FULLFSYNC); }) == 0) return;
  if (errno != ENOTSUP && errno != ENOTTY && errno != EINVAL) failCall("sync the file", path_);
#endif
  if (retrying([&] { return fsync(descriptor(handle_)); }) != 0 && errno != EINVAL && errno != ENOTSUP) {
    failCall("sync the file", path_);
  }
}

void File::setMode(uint32_t mode) {
  checkAttributeCall(fchmod(descriptor(handle_), static_cast<mode_t>(mode)), "set the permissions", path_);
}

void File::setModified(int64_t modifiedMs, uint32_t extraNanoseconds) {
  checkAttributeCall(futimens(descriptor(handle_), modifiedTimes(modifiedMs, extraNanoseconds).data()),
                     "set the time", path_);
}

void File::setAttributes(uint32_t /*attributes*/) {}

void File::copyPermissionsFrom(const std::string& path) {
  struct stat status{};
  if (stat(checkedPath(path), &status) != 0) return;
  const int fd = descriptor(handle_);
  const bool sameOwner = fchown(fd, status.st_uid, status.st_gid) == 0;
  if (!sameOwner) std::ignore = fchown(fd, static_cast<uid_t>(-1), status.st_gid);
  setMode(status.st_mode & (sameOwner ? 07777U : 0777U));
}

bool File::tryLock() {
  if (retrying([&] { return flock(descriptor(handle_), LOCK_EX | LOCK_NB); }) == 0) return true;
  if (errno != EWOULDBLOCK) failCall("lock the file", path_);
  return false;
}

void File::close() {
  if (::close(static_cast<int>(handle_.release())) != 0 && errno != EINTR) failCall("write the file", path_);
}

FileInfo infoOf(const std::string& path) {
  struct stat status{};
  if (stat(checkedPath(path), &status) != 0) failCall("open the file", path);
  return toFileInfo(status);
}

std::optional<FileInfo> findInfo(const std::string& path) {
  struct stat status{};
  if (stat(checkedPath(path), &status) == 0) return toFileInfo(status);
  if (errno != ENOENT) failCall("open the file", path);
  return std::nullopt;
}

std::pair<std::string, std::string> resolveForWriting(const std::string& path) {
  constexpr int kMostLinks = 40;
  std::string current = path;
  for (int followed = 0; followed < kMostLinks; ++followed) {
    const std::string folder = current.substr(0, current.rfind('/') + 1);
    std::array<char, PATH_MAX> target{};
    const ssize_t length = readlink(checkedPath(current), target.data(), target.size());
    if (length <= 0) return {folder.empty() ? "." : folder, current.substr(folder.size())};
    current = (target[0] == '/' ? "" : folder) + std::string(target.data(), static_cast<size_t>(length));
  }
  failCall("create the file", path, ELOOP);
}

void clearArchiveAttribute(const std::string& /*path*/) {}

}  // namespace zipwright::os
