#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

namespace zipwright {

using ByteView = std::span<const uint8_t>;
using MutableBytes = std::span<uint8_t>;

constexpr size_t kKiB = 1024;
constexpr size_t kMiB = 1024 * kKiB;

inline ByteView asBytes(std::string_view text) {
  return {reinterpret_cast<const uint8_t*>(text.data()), text.size()};
}
inline std::string_view asText(ByteView bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

// Copies as much as fits and moves both views past it. Returns the count.
size_t transfer(ByteView& from, MutableBytes& to);

// Growable bytes. Unlike a vector, it does not zero what it grows by.
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(size_t size) { resize(size); }
  explicit Buffer(ByteView bytes) { append(bytes); }
  Buffer(Buffer&& other) noexcept;
  Buffer& operator=(Buffer&& other) noexcept;

  uint8_t* data() { return data_.get(); }
  const uint8_t* data() const { return data_.get(); }
  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  ByteView view() const { return {data(), size_}; }
  MutableBytes span() { return {data(), size_}; }

  void reserve(size_t capacity);
  void resize(size_t size);
  void clear() { size_ = 0; }
  void append(ByteView bytes);
  // Grows by `count` bytes and returns them, for the caller to fill.
  MutableBytes extend(size_t count);
  void dropFront(size_t count);

 private:
  struct Free {
    void operator()(uint8_t* block) const;
  };
  void reallocate(size_t capacity);

  std::unique_ptr<uint8_t, Free> data_;
  size_t size_ = 0;
  size_t capacity_ = 0;
};

// Read-only bytes with whatever keeps them alive. `owner` is null when the caller does.
struct SharedBytes {
  ByteView view;
  std::shared_ptr<const void> owner;

  static SharedBytes own(Buffer buffer);
};

}  // namespace zipwright
