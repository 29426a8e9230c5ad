#include "base/bytes.h"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <new>
#include <utility>

namespace zipwright {

size_t transfer(ByteView& from, MutableBytes& to) {
  const size_t count = std::min(from.size(), to.size());
  if (count > 0) std::memcpy(to.data(), from.data(), count);
  from = from.subspan(count);
  to = to.subspan(count);
  return count;
}

void Buffer::Free::operator()(uint8_t* block) const { std::free(block); }

Buffer::Buffer(Buffer&& other) noexcept { *this = std::move(other); }

Buffer& Buffer::operator=(Buffer&& other) noexcept {
  data_ = std::move(other.data_);
  size_ = std::exchange(other.size_, 0);
  capacity_ = std::exchange(other.capacity_, 0);
  return *this;
}

// realloc moves a large block by remapping its pages, where new and copy would touch them all.
void Buffer::reallocate(size_t capacity) {
  uint8_t* old = data_.release();
  auto* block = static_cast<uint8_t*>(std::realloc(old, capacity));
  data_.reset(block != nullptr ? block : old);
  if (block == nullptr) throw std::bad_alloc();
  capacity_ = capacity;
}

void Buffer::reserve(size_t capacity) {
  if (capacity > capacity_) reallocate(capacity);
}

void Buffer::resize(size_t size) {
  if (size > capacity_) reallocate(std::max(size, capacity_ + capacity_ / 2));
  size_ = size;
}

MutableBytes Buffer::extend(size_t count) {
  resize(size_ + count);
  return span().last(count);
}

void Buffer::append(ByteView bytes) {
  MutableBytes tail = extend(bytes.size());
  transfer(bytes, tail);
}

void Buffer::dropFront(size_t count) {
  size_ -= count;
  if (size_ > 0 && count > 0) std::memmove(data(), data() + count, size_);
}

SharedBytes SharedBytes::own(Buffer buffer) {
  auto owner = std::make_shared<Buffer>(std::move(buffer));
  return {owner->view(), owner};
}

}  // namespace zipwright
