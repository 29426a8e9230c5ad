// The jobs of ts/seam/tar-read.ts.

#include "generated/tar_read.h"

namespace zipwright::binding {
namespace {

std::optional<TarCheckpoints> checkpointsOfTar(const CheckpointsOfTarParams& params,
                                               os::Control& /*control*/) {
  const std::shared_ptr<const codec::Checkpoints> checkpoints = params.session->scanner().checkpoints();
  if (!checkpoints) return std::nullopt;
  return TarCheckpoints{checkpoints, checkpoints->positions()};
}

std::shared_ptr<jobs::CodecSession> resumeCodec(const ResumeCodecParams& params, os::Control& control) {
  return std::make_shared<jobs::CodecSession>(params.checkpoints->resume(params.index, control.threads()));
}

}  // namespace
}  // namespace zipwright::binding

#include "generated/tar_read_table.h"
