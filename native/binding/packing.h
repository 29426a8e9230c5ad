#pragma once

// A job's parameters and its result, packed in one buffer with handles and long bytes attached.
// ts/engine/packing.ts is the other side, and native/generated/ gives the order of each record's fields.
// Nothing here touches a JavaScript value, so it all runs on the job's thread.

#include <algorithm>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <typeinfo>
#include <variant>
#include <vector>

#include "base/little_endian.h"

namespace zipwright::binding {

// A native object that JavaScript holds.
struct Handle {
  std::shared_ptr<void> object;
  const std::type_info* type = nullptr;
  int64_t weight = 0;  // the bytes that the collector is told it holds
};

struct PackedParams {
  SharedBytes bytes;
  std::vector<std::variant<SharedBytes, Handle>> attachments;
};

struct PackedResult {
  Buffer bytes;
  std::vector<std::variant<Buffer, Handle>> attachments;
};

template <typename Item>
class ListIn;

class Unpacker {
 public:
  Unpacker() = default;
  Unpacker(std::shared_ptr<const PackedParams> params, const SharedBytes& bytes)
      : params_(std::move(params)), owner_(bytes.owner), fields_(bytes.view, kWhat) {}

  bool atEnd() const { return fields_.remaining() == 0; }

  template <typename Value>
  void field(Value& value) {
    if constexpr (std::is_enum_v<Value>) {
      value = static_cast<Value>(count());
    } else if constexpr (std::is_unsigned_v<Value>) {
      value = static_cast<Value>(std::min<uint64_t>(count(), std::numeric_limits<Value>::max()));
    } else {
      read(value);
    }
  }

  template <typename Value>
  void fieldIfGiven(Value& value) {
    if (count() != 0) field(value);
  }

 private:
  static constexpr const char* kWhat = "a job's parameters";

  uint64_t count();
  std::shared_ptr<void> object(const std::type_info& type);
  void read(int& value);
  void read(int64_t& value);
  void read(std::string& value);
  void read(SharedBytes& value);

  template <typename Record>
  void read(Record& record) {
    visitFields(*this, record);
  }
  template <typename Object>
  void read(std::shared_ptr<Object>& value) {
    value = std::static_pointer_cast<Object>(object(typeid(Object)));
  }
  template <typename Value>
  void read(std::optional<Value>& value) {
    if (count() != 0) field(*(value = Value()));
  }
  template <typename Item>
  void read(std::vector<Item>& items) {
    for (uint64_t left = count(); left > 0; --left) field(items.emplace_back());
  }
  template <typename... Alternatives>
  void read(std::variant<Alternatives...>& value) {
    uint64_t toSkip = count();
    ((toSkip-- == 0 ? field(value.template emplace<Alternatives>()) : void()), ...);
  }
  template <typename Item>
  void read(ListIn<Item>& list) {
    SharedBytes bytes;
    read(bytes);
    list = ListIn<Item>(Unpacker(params_, bytes));
  }

  std::shared_ptr<const PackedParams> params_;
  std::shared_ptr<const void> owner_;
  FieldReader fields_{{}, kWhat};
};

template <typename Item>
class ListIn {
 public:
  ListIn() = default;
  explicit ListIn(Unpacker items) : items_(std::move(items)) {}

  bool atEnd() const { return items_.atEnd(); }
  Item next() {
    Item item;
    items_.field(item);
    return item;
  }

 private:
  Unpacker items_;
};

template <typename Item>
class ListOut;

// Moves the buffers out of what it packs.
class Packer {
 public:
  template <typename Value>
  void field(Value& value) {
    if constexpr (std::is_enum_v<Value> || std::is_unsigned_v<Value>) {
      count(static_cast<uint64_t>(value));
    } else if constexpr (std::is_signed_v<Value>) {
      signedNumber(static_cast<double>(value));
    } else if constexpr (std::is_convertible_v<Value, std::string_view>) {
      text(value);
    } else {
      write(value);
    }
  }

  // Moves what `inner` holds here, after its length.
  void nested(Packer& inner);
  PackedResult take() { return std::move(result_); }

 private:
  void count(uint64_t value);
  void signedNumber(double value);
  void text(std::string_view value);
  void attach(std::shared_ptr<void> object, const std::type_info& type, uint64_t heldBytes);
  void write(Buffer& value);
  void writeList(Buffer& items);

  template <typename Record>
  void write(Record& record) {
    visitFields(*this, record);
  }
  template <typename Object>
  void write(std::shared_ptr<Object>& value) {
    uint64_t heldBytes = 0;
    if constexpr (requires { value->heldBytes(); }) heldBytes = value->heldBytes();
    attach(std::const_pointer_cast<std::remove_const_t<Object>>(value), typeid(Object), heldBytes);
  }
  template <typename Value>
  void write(std::optional<Value>& value) {
    count(value ? 1 : 0);
    if (value) field(*value);
  }
  template <typename Item>
  void write(std::vector<Item>& items) {
    count(items.size());
    for (Item& item : items) field(item);
  }
  template <typename Item>
  void write(ListOut<Item>& list) {
    writeList(list.items_.result_.bytes);
  }

  PackedResult result_;
};

// Its items hold no handles and no buffers.
template <typename Item>
class ListOut {
 public:
  void add(Item item) {
    scratch_.field(item);
    items_.nested(scratch_);
  }

 private:
  friend class Packer;
  Packer items_;
  Packer scratch_;
};

}  // namespace zipwright::binding
