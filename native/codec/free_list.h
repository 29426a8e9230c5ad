#pragma once

#include <memory>
#include <mutex>
#include <vector>

namespace zipwright::codec {

// Keeps a few objects that are costly to set up, for any thread to borrow. Allocate it with `new` and
// never delete it: pool threads may still be working while the process runs its static destructors.
template <typename Item>
class FreeList {
  struct GiveBack {
    FreeList* list = nullptr;
    void operator()(Item* item) const { list->keep(std::unique_ptr<Item>(item)); }
  };

 public:
  using Loan = std::unique_ptr<Item, GiveBack>;

  FreeList() { idle_.reserve(kMaxIdle); }

  // An idle item, as its last user left it, or else a new one made from `arguments`.
  template <typename... Arguments>
  Loan borrow(Arguments... arguments) {
    std::unique_ptr<Item> item = takeIdle();
    return Loan(item ? item.release() : new Item(arguments...), GiveBack{this});
  }

 private:
  static constexpr size_t kMaxIdle = 8;

  std::unique_ptr<Item> takeIdle() {
    const std::lock_guard lock(mutex_);
    if (idle_.empty()) return nullptr;
    std::unique_ptr<Item> item = std::move(idle_.back());
    idle_.pop_back();
    return item;
  }

  void keep(std::unique_ptr<Item> item) {
    const std::lock_guard lock(mutex_);
    if (idle_.size() < kMaxIdle) idle_.push_back(std::move(item));
  }

  std::mutex mutex_;
  std::vector<std::unique_ptr<Item>> idle_;
};

}  // namespace zipwright::codec
