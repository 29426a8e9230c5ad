#include "binding/convert.h"

#include <limits>

#include "binding/params.h"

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
  transfer(bytes, room);
  return buffer;
}

struct ToJs {
  Napi::Value operator()(std::monostate /*nothing*/) const { return env.Undefined(); }
  Napi::Value operator()(bool value) const { return Napi::Boolean::New(env, value); }
  Napi::Value operator()(double value) const { return Napi::Number::New(env, value); }
  Napi::Value operator()(const std::string& value) const { return Napi::String::New(env, value); }
  Napi::Value operator()(const Buffer& value) const {
    if (value.empty()) return Napi::Buffer<uint8_t>::New(env, 0);
    if (value.size() >= 4 * kMiB) return copyLarge(env, value.view());
    return Napi::Buffer<uint8_t>::Copy(env, value.data(), value.size());
  }
  Napi::Value operator()(Handle& value) const {
    auto owned = std::make_unique<Handle>(std::move(value));
    auto external = Napi::External<Handle>::New(env, owned.get(), [](Napi::Env env, Handle* handle) {
      releaseHandle(env, *handle);
      delete handle;
    });
    reportMemory(env, owned.release()->weight);
    external.TypeTag(&kHandleTag);
    return external;
  }
  Napi::Value operator()(Value::Object& fields) const {
    Napi::Object object = Napi::Object::New(env);
    for (Value::Field& field : fields) object.Set(field.name, toJs(env, std::move(field.value)));
    return object;
  }

  Napi::Env env;
};

Napi::Value field(napi_env env, napi_value object, const char* key) {
  return Napi::Object(env, object).Get(key);
}

SharedBytes share(ByteView bytes, Params::Buffers buffers) {
  return buffers == Params::Buffers::Borrow ? SharedBytes{bytes, nullptr} : SharedBytes::own(Buffer(bytes));
}

template <typename Item, typename Convert>
std::vector<Item> convertEach(Napi::Value list, Convert convert) {
  const auto array = list.As<Napi::Array>();
  std::vector<Item> items;
  for (uint32_t i = 0, length = array.Length(); i < length; ++i) items.push_back(convert(array.Get(i)));
  return items;
}

}  // namespace

Napi::Value toJs(Napi::Env env, Value value) { return std::visit(ToJs{env}, value.data); }

Napi::Value toJs(Napi::Env env, Outcome outcome) {
  Napi::Object result = Napi::Object::New(env);
  if (auto* value = std::get_if<Value>(&outcome)) {
    result.Set("value", toJs(env, std::move(*value)));
    return result;
  }
  // Not by way of a Value, which allocates: the failure may be that memory has run out.
  const Error& error = std::get<Error>(outcome);
  Napi::Object failure = Napi::Object::New(env);
  failure.Set("code", error.code);
  failure.Set("message", error.message);
  failure.Set("path", error.path);
  failure.Set("entry", error.entry);
  result.Set("failure", failure);
  return result;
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

bool Params::has(const char* key) const { return !field(env_, object_, key).IsUndefined(); }

bool Params::flag(const char* key) const { return field(env_, object_, key).ToBoolean(); }

int64_t Params::integer(const char* key) const {
  return field(env_, object_, key).As<Napi::Number>().Int64Value();
}

uint64_t Params::size(const char* key) const {
  const double value = field(env_, object_, key).As<Napi::Number>().DoubleValue();
  if (value >= 0x1p64) return std::numeric_limits<uint64_t>::max();
  return value > 0 ? static_cast<uint64_t>(value) : 0;
}

std::string Params::text(const char* key) const {
  const Napi::Value value = field(env_, object_, key);
  return value.IsString() ? value.As<Napi::String>().Utf8Value() : std::string(asText(bytesOf(value)));
}

SharedBytes Params::bytes(const char* key) const {
  return share(bytesOf(field(env_, object_, key)), buffers_);
}

std::vector<SharedBytes> Params::bytesList(const char* key) const {
  return convertEach<SharedBytes>(field(env_, object_, key),
                                  [&](Napi::Value item) { return share(bytesOf(item), buffers_); });
}

Params Params::object(const char* key) const { return {env_, field(env_, object_, key), buffers_}; }

std::vector<Params> Params::objectList(const char* key) const {
  return convertEach<Params>(field(env_, object_, key),
                             [&](Napi::Value item) { return Params(env_, item, buffers_); });
}

std::shared_ptr<void> Params::untypedHandle(const char* key, const std::type_info& type) const {
  const Handle& handle = handleOf(field(env_, object_, key));
  if (*handle.type != type) throw Napi::TypeError::New(env_, std::string(key) + " is another kind of handle");
  if (!handle.object) fail("EBADF", std::string("the ") + key + " has been closed");
  return handle.object;
}

}  // namespace zipwright::binding
