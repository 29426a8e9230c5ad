#include "binding/convert.h"

#include <limits>

#include "os/huge_pages.h"

namespace zipwright::binding {
namespace {

constexpr napi_type_tag kHandleTag = {0x7a69707772696768, 0x742068616e646c65};

void reportMemory(Napi::Env env, int64_t change) {
  int64_t total = 0;
  napi_adjust_external_memory(env, change, &total);
}

// When memory runs out, Node-API's own way to make a buffer ends the process, where JavaScript's throws.
Napi::Value copyLarge(Napi::Env env, ByteView bytes) {
  const auto bufferClass = Napi::Buffer<uint8_t>::New(env, 0).Get("constructor").As<Napi::Object>();
  const auto allocate = bufferClass.Get("allocUnsafeSlow").As<Napi::Function>();
  auto buffer =
      allocate.Call({Napi::Number::New(env, static_cast<double>(bytes.size()))}).As<Napi::Uint8Array>();
  MutableBytes room(buffer.Data(), buffer.ElementLength());
  os::preferHugePages(room);
  transfer(bytes, room);
  return buffer;
}

Napi::Value toJs(Napi::Env env, const Buffer& value) {
  if (value.empty()) return Napi::Buffer<uint8_t>::New(env, 0);
  if (value.size() >= 4 * kMiB) return copyLarge(env, value.view());
  return Napi::Buffer<uint8_t>::Copy(env, value.data(), value.size());
}

Napi::Value toJs(Napi::Env env, Handle& value) {
  auto owned = std::make_unique<Handle>(std::move(value));
  auto external = Napi::External<Handle>::New(env, owned.get(), [](Napi::Env env, Handle* handle) {
    releaseHandle(env, *handle);
    delete handle;
  });
  reportMemory(env, owned.release()->weight);
  external.TypeTag(&kHandleTag);
  return external;
}

// This makes no C++ allocation, since the failure may be that memory has run out.
Napi::Value describeError(Napi::Env env, const Error& error) {
  Napi::Object failure = Napi::Object::New(env);
  failure.Set("code", error.code);
  failure.Set("message", error.message);
  failure.Set("path", error.path);
  failure.Set("entry", error.entry);
  return failure;
}

SharedBytes share(Napi::Value value, Buffers buffers) {
  const ByteView bytes = bytesOf(value);
  return buffers == Buffers::Borrow ? SharedBytes{bytes, nullptr} : SharedBytes::own(Buffer(bytes));
}

}  // namespace

std::shared_ptr<const PackedParams> paramsOf(Napi::Value parts, Buffers buffers) {
  const auto array = parts.As<Napi::Array>();
  const uint32_t attachmentCount = array.Length() - 1;
  auto params = std::make_shared<PackedParams>();
  params->bytes = share(array.Get(attachmentCount), buffers);
  for (uint32_t i = 0; i < attachmentCount; ++i) {
    const Napi::Value part = array.Get(i);
    if (part.IsExternal()) {
      params->attachments.emplace_back(handleOf(part));
    } else {
      params->attachments.emplace_back(share(part, buffers));
    }
  }
  return params;
}

Napi::Value toJs(Napi::Env env, Outcome outcome) {
  auto* result = std::get_if<PackedResult>(&outcome);
  if (result == nullptr) return describeError(env, std::get<Error>(outcome));
  Napi::Array parts = Napi::Array::New(env, result->attachments.size() + 1);
  uint32_t index = 0;
  for (auto& attachment : result->attachments)
    parts.Set(index++, std::visit([&](auto& value) { return toJs(env, value); }, attachment));
  // Most results are a few bytes, and a string is made in a fraction of the time that a Buffer takes.
  const Buffer& bytes = result->bytes;
  if (bytes.size() > kKiB) {
    parts.Set(index, toJs(env, bytes));
    return parts;
  }
  napi_value text = nullptr;
  if (napi_create_string_latin1(env, bytes.empty() ? "" : asText(bytes.view()).data(), bytes.size(), &text) !=
      napi_ok)
    throw Napi::Error::New(env);
  parts.Set(index, text);
  return parts;
}

ByteView bytesOf(Napi::Value value) {
  const auto array = value.As<Napi::Uint8Array>();
  return {array.Data(), array.ElementLength()};
}

Handle& handleOf(Napi::Value value) {
  const auto external = value.As<Napi::External<Handle>>();
  if (!value.IsExternal() || !external.CheckTypeTag(&kHandleTag)) {
    throw Napi::TypeError::New(value.Env(), "expected a native handle");
  }
  return *external.Data();
}

void releaseHandle(Napi::Env env, Handle& handle) {
  handle.object.reset();
  reportMemory(env, -std::exchange(handle.weight, 0));
}

}  // namespace zipwright::binding
