// The jobs of ts/seam/file-coding.ts.

#include "generated/file_coding.h"

namespace zipwright::binding {
namespace {

jobs::TransformResult transformFile(const TransformFileParams& params, os::Control& control) {
  using Growth = os::InputFile::Growth;
  // A file that its own output replaces would lose what was added to it.
  const bool mayGrow = !params.coding.decode && params.path != params.outputPath;
  const jobs::TransformRequest request{
      .coding = params.coding,
      .input = {.path = params.path},
      .outputPath = params.outputPath,
      .outputOptions = {.overwrite = params.overwrite, .allowedMode = params.allowedMode},
      .growth = mayGrow ? Growth::Allowed : Growth::Refused};
  return jobs::transform(request, control);
}

}  // namespace
}  // namespace zipwright::binding

#include "generated/file_coding_table.h"
