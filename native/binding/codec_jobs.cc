// The jobs of ts/engine/codec.ts.

#include <algorithm>

#include "binding/input_params.h"
#include "binding/job_table.h"
#include "jobs/codec_session.h"

namespace zipwright::binding {
namespace {

// Clamped, so that a huge value stays out of range.
int readInt(const Params& params, const char* key) {
  return static_cast<int>(std::clamp<int64_t>(params.integer(key), INT32_MIN, INT32_MAX));
}

codec::GzipHeader readGzipHeader(const Params& header) {
  return {header.text("name"), header.text("comment"), header.text("extra"),
          static_cast<uint32_t>(header.size("modifiedSeconds"))};
}

jobs::Coding readCoding(const Params& params) {
  jobs::Coding coding{.format = codec::formatNamed(params.text("format")), .decode = params.flag("decode")};
  if (params.has("level")) coding.level = readInt(params, "level");
  if (params.has("header")) coding.gzip = readGzipHeader(params.object("header"));
  if (params.has("maxOutputSize")) coding.maxOutputSize = params.size("maxOutputSize");
  return coding;
}

jobs::Cipher readCipher(const Params& cipher) {
  return {crypto::cipherModeNamed(cipher.text("mode")), crypto::paddingNumbered(readInt(cipher, "padding")),
          cipher.bytes("key"), cipher.bytes("iv")};
}

Work transformBytes(const Params& params) {
  jobs::TransformRequest request{readCoding(params.object("coding")), {.bytes = params.bytes("bytes")}};
  return [request = std::move(request)](os::Control& control) -> Value {
    return jobs::transform(request, control).bytes;
  };
}

Work transform(const Params& params) {
  jobs::TransformRequest request{readCoding(params.object("coding")), readInput(params.object("input"))};
  if (params.has("outputPath")) request.outputPath = params.text("outputPath");
  if (params.has("cipher")) request.cipher = readCipher(params.object("cipher"));
  request.restoreTime = params.flag("restoreTime");
  return [request = std::move(request)](os::Control& control) -> Value {
    jobs::TransformResult result = jobs::transform(request, control);
    return Value()
        .with("bytes", std::move(result.bytes))
        .with("size", result.size)
        .with("modifiedSeconds", result.modifiedSeconds);
  };
}

Work openCodec(const Params& params) {
  return [coding = readCoding(params)](os::Control& control) -> Value {
    return Handle::of(std::make_shared<jobs::CodecSession>(coding, control.threads()));
  };
}

Work stepCodec(const Params& params) {
  return [session = params.handle<jobs::CodecSession>("session"), input = params.bytes("input"),
          inputEnded = params.flag("inputEnded")](os::Control& /*control*/) -> Value {
    ByteView unused = input.view;
    MemorySink output;
    const bool hasMore = session->step(unused, inputEnded, output);
    return Value()
        .with("output", output.take())
        .with("used", input.view.size() - unused.size())
        .with("hasMore", hasMore);
  };
}

Work crcOf(const Params& params) {
  return [input = readInput(params)](os::Control& control) -> Value { return jobs::crcOf(input, control); };
}

}  // namespace

void addCodecJobs(JobTable& jobs) {
  jobs.insert({{"transformBytes", transformBytes},
               {"transform", transform},
               {"openCodec", openCodec},
               {"stepCodec", stepCodec},
               {"crcOf", crcOf}});
}

}  // namespace zipwright::binding
