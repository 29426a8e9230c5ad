#pragma once

#include <napi.h>

#include "base/error.h"
#include "binding/value.h"

namespace zipwright::binding {

using Outcome = std::variant<Value, Error>;

// Bytes are always copied into a buffer that the engine allocated. Electron forbids external buffers,
// and Node frees them only on a turn of the event loop, which a synchronous loop never gives it.
Napi::Value toJs(Napi::Env env, Value value);
// `{ value }` or `{ failure }`.
Napi::Value toJs(Napi::Env env, Outcome outcome);

ByteView bytesOf(Napi::Value value);
Handle& handleOf(Napi::Value value);
void releaseHandle(Napi::Env env, Handle& handle);

}  // namespace zipwright::binding
