// The jobs of ts/seam/codec.ts.

#include "generated/codec.h"

namespace zipwright::binding {
namespace {

TransformBytesResult transformBytes(const TransformBytesParams& params, os::Control& control) {
  jobs::TransformResult result = jobs::transform({params.coding, {.bytes = params.bytes}}, control);
  return {std::move(result.bytes), std::move(result.warning)};
}

jobs::TransformResult transform(const TransformParams& params, os::Control& control) {
  using Growth = os::InputFile::Growth;
  jobs::TransformRequest request{.coding = params.coding,
                                 .input = params.input,
                                 .outputPath = params.outputPath,
                                 .restoreTime = params.restoreTime,
                                 .modifiedMs = params.modifiedMs,
                                 .outputOptions = params.output,
                                 .growth = params.inputMayGrow ? Growth::Allowed : Growth::Refused};
  if (const auto& cipher = params.cipher)
    request.cipher = {crypto::cipherModeNamed(cipher->mode), crypto::paddingNumbered(cipher->padding),
                      cipher->key, cipher->iv};
  return jobs::transform(request, control);
}

uint32_t crcOf(const CrcOfParams& params, os::Control& control) { return jobs::crcOf(params.input, control); }

std::shared_ptr<jobs::CodecSession> openCodec(const OpenCodecParams& params, os::Control& control) {
  return std::make_shared<jobs::CodecSession>(params.coding, control.threads());
}

StepCodecResult stepCodec(const StepCodecParams& params, os::Control& /*control*/) {
  ByteView unused = params.input.view;
  MemorySink output;
  const bool hasMore = params.session->step(unused, params.inputEnded, output);
  return {.output = output.take(),
          .used = params.input.view.size() - unused.size(),
          .hasMore = hasMore,
          .warning = params.session->warning()};
}

Buffer flushCodec(const FlushCodecParams& params, os::Control& /*control*/) {
  MemorySink output;
  params.session->flush(params.isFull, output);
  return output.take();
}

}  // namespace
}  // namespace zipwright::binding

#include "generated/codec_table.h"
