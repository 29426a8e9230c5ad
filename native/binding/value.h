#pragma once

#include <memory>
#include <string>
#include <type_traits>
#include <typeinfo>
#include <utility>
#include <variant>
#include <vector>

#include "base/bytes.h"

namespace zipwright::binding {

// A native object that JavaScript holds.
struct Handle {
  // About what a coder holds. It also makes the collector hurry when forgotten handles hold descriptors.
  static constexpr uint64_t kUsualWeight = 256 * kKiB;

  template <typename Object>
  static Handle of(std::shared_ptr<Object> object, uint64_t extraWeight = 0) {
    return {std::const_pointer_cast<std::remove_const_t<Object>>(std::move(object)), &typeid(Object),
            static_cast<int64_t>(kUsualWeight + extraWeight)};
  }

  std::shared_ptr<void> object;
  const std::type_info* type = nullptr;
  int64_t weight = 0;  // the bytes that the collector is told it holds
};

// A job's result as plain data. It becomes a JavaScript value later, on the JavaScript thread.
struct Value {
  struct Field;
  using Object = std::vector<Field>;

  Value();
  Value(bool value);
  template <typename Number>
    requires std::is_arithmetic_v<Number>
  Value(Number value);
  Value(std::string value);
  Value(Buffer value);
  Value(Handle value);

  // Makes this an object and adds a field to it.
  Value&& with(const char* name, Value value) &&;

  std::variant<std::monostate, bool, double, std::string, Buffer, Handle, Object> data;
};

struct Value::Field {
  const char* name;
  Value value;
};

// Defined here, since clang needs Field to be complete.
inline Value::Value() = default;
inline Value::Value(bool value) : data(value) {}
template <typename Number>
  requires std::is_arithmetic_v<Number>
Value::Value(Number value) : data(static_cast<double>(value)) {}
inline Value::Value(std::string value) : data(std::move(value)) {}
inline Value::Value(Buffer value) : data(std::move(value)) {}
inline Value::Value(Handle value) : data(std::move(value)) {}

inline Value&& Value::with(const char* name, Value value) && {
  if (!std::holds_alternative<Object>(data)) data = Object();
  std::get<Object>(data).push_back({name, std::move(value)});
  return std::move(*this);
}

}  // namespace zipwright::binding
