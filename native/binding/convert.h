#pragma once

#include <napi.h>

#include <variant>

#include "base/error.h"
#include "binding/packing.h"

namespace zipwright::binding {

using Outcome = std::variant<PackedResult, Error>;

// Borrow is for a job that ends before any JavaScript runs, so that nothing can change or detach a buffer.
enum class Buffers : uint8_t { Borrow, Copy };

// From an array: the attachments, then the packed bytes.
std::shared_ptr<const PackedParams> paramsOf(Napi::Value parts, Buffers buffers);

// A result as such an array, or a failure as an object. Bytes are always copied into a buffer that the
// engine allocated. Electron forbids external buffers, and Node frees them only on a turn of the event
// loop, which a synchronous loop never gives it.
Napi::Value toJs(Napi::Env env, Outcome outcome);

ByteView bytesOf(Napi::Value value);
Handle& handleOf(Napi::Value value);
void releaseHandle(Napi::Env env, Handle& handle);

}  // namespace zipwright::binding
