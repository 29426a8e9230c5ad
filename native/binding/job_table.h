#pragma once

#include <map>

#include "binding/packing.h"
#include "os/control.h"

namespace zipwright::binding {

// A job of ts/seam/. It runs on any thread and touches no JavaScript value.
struct Job {
  PackedResult (*run)(const std::shared_ptr<const PackedParams>&, os::Control&);
  // Nothing refers to its input once it has returned, so a blocking call need not copy the bytes.
  bool borrowsInput;
};

using JobTable = std::map<std::string, Job>;

template <typename Params, typename Result, auto function>
PackedResult runPacked(const std::shared_ptr<const PackedParams>& packed, os::Control& control) {
  static_assert(std::is_same_v<std::invoke_result_t<decltype(function), Params&, os::Control&>, Result>);
  Params params;
  Unpacker(packed, packed->bytes).field(params);
  Packer packer;
  if constexpr (std::is_void_v<Result>) {
    function(params, control);
  } else {
    Result result = function(params, control);
    packer.field(result);
  }
  return packer.take();
}

}  // namespace zipwright::binding
