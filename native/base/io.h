#pragma once

#include <limits>
#include <utility>

#include "base/bytes.h"

namespace zipwright {

// Bytes read once, in order.
class Source {
 public:
  virtual ~Source() = default;
  // Fills `out`, stopping short only at the end. A source that verifies its bytes has done so by the
  // time it stops short, so a reader must go on until it does.
  virtual size_t read(MutableBytes out) = 0;
};

// Bytes written once, in order.
class Sink {
 public:
  virtual ~Sink() = default;
  virtual void write(ByteView bytes) = 0;
};

// A sink that can go back and correct what it was given.
class SeekableSink : public Sink {
 public:
  virtual void overwrite(uint64_t offset, ByteView bytes) = 0;
};

// Bytes read by position, from any thread.
class RandomAccess {
 public:
  virtual ~RandomAccess() = default;
  virtual uint64_t size() const = 0;
  // Fills `out`, or fails with CORRUPT when the data ends first.
  virtual void readAt(uint64_t offset, MutableBytes out) const = 0;

  Buffer readRange(uint64_t offset, size_t count) const;

 protected:
  void checkRange(uint64_t offset, uint64_t count) const;
};

class MemorySource final : public Source {
 public:
  explicit MemorySource(SharedBytes bytes) : bytes_(std::move(bytes)) {}
  size_t read(MutableBytes out) override { return transfer(bytes_.view, out); }

 private:
  SharedBytes bytes_;
};

class MemoryAccess final : public RandomAccess {
 public:
  explicit MemoryAccess(SharedBytes bytes) : bytes_(std::move(bytes)) {}
  uint64_t size() const override { return bytes_.view.size(); }
  void readAt(uint64_t offset, MutableBytes out) const override;

 private:
  SharedBytes bytes_;
};

// The most that one call returns in memory: the largest Buffer of Node 20.
constexpr uint64_t kMaxMemoryOutput = std::numeric_limits<uint32_t>::max();

// Collects bytes, and fails with LIMIT_EXCEEDED past `limit`.
class MemorySink final : public SeekableSink {
 public:
  explicit MemorySink(uint64_t limit = kMaxMemoryOutput) : limit_(limit) {}
  void write(ByteView bytes) override;
  void overwrite(uint64_t offset, ByteView bytes) override;

  Buffer& buffer() { return buffer_; }
  Buffer take() { return std::exchange(buffer_, {}); }

 private:
  Buffer buffer_;
  uint64_t limit_;
};

[[noreturn]] void failOutputLimit(uint64_t limit);

}  // namespace zipwright
