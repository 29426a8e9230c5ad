#pragma once

#include "binding/params.h"
#include "jobs/input.h"

namespace zipwright::binding {

// The `Input` of ts/engine/files.ts.
inline jobs::Input readInput(const Params& input) {
  if (input.has("path")) return {.path = input.text("path")};
  return {.bytes = input.bytes("bytes")};
}

}  // namespace zipwright::binding
