#pragma once

#include <js_native_api_types.h>

#include <string>
#include <vector>

#include "binding/value.h"

namespace zipwright::binding {

// Reads a job's parameters into plain data, on the JavaScript thread. A missing or mistyped one throws.
class Params {
 public:
  // Borrow is for a job that ends before any JavaScript runs, so that nothing can change or detach a buffer.
  enum class Buffers : uint8_t { Borrow, Copy };

  Params(napi_env env, napi_value object, Buffers buffers) : env_(env), object_(object), buffers_(buffers) {}

  // False for undefined.
  bool has(const char* key) const;
  // False when absent.
  bool flag(const char* key) const;
  int64_t integer(const char* key) const;
  // Infinity is the largest value.
  uint64_t size(const char* key) const;
  // A string as UTF-8, or bytes as they are.
  std::string text(const char* key) const;
  SharedBytes bytes(const char* key) const;
  std::vector<SharedBytes> bytesList(const char* key) const;
  Params object(const char* key) const;
  std::vector<Params> objectList(const char* key) const;
  // For bytes that must outlive the job.
  Params copying() const { return {env_, object_, Buffers::Copy}; }

  // A released handle is EBADF.
  template <typename Object>
  std::shared_ptr<Object> handle(const char* key) const {
    return std::static_pointer_cast<Object>(untypedHandle(key, typeid(Object)));
  }

 private:
  std::shared_ptr<void> untypedHandle(const char* key, const std::type_info& type) const;

  napi_env env_;
  napi_value object_;
  Buffers buffers_;
};

}  // namespace zipwright::binding
