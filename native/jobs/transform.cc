#include "jobs/transform.h"

#include <algorithm>

#include "base/error.h"
#include "codec/crc32.h"
#include "codec/decoding_source.h"
#include "codec/whole.h"
#include "os/output_file.h"
#include "os/pump.h"

namespace zipwright::jobs {
namespace {

using codec::Format;

constexpr size_t kChunkSize = 256 * kKiB;
constexpr size_t kLongestCipherPadding = 15;

template <typename Consume>
void forEachChunk(Source& source, Consume consume) {
  Buffer chunk(kChunkSize);
  for (size_t count = kChunkSize; count == kChunkSize;) {
    count = source.read(chunk.span());
    consume(chunk.view().first(count));
  }
}

// A file or memory, held to the output limit.
class Output final : public Sink {
 public:
  explicit Output(const TransformRequest& request) : limit_(request.coding.maxOutputSize) {
    if (request.outputPath) file_.emplace(*request.outputPath);
  }

  void write(ByteView bytes) override {
    if (bytes.size() > limit_ - size_) failOutputLimit(limit_);
    size_ += bytes.size();
    file_ ? file_->write(bytes) : memory_.write(bytes);
  }

  TransformResult commit(std::optional<int64_t> modifiedMs) {
    if (file_) file_->commit(modifiedMs);
    return {memory_.take(), size_};
  }

 private:
  std::optional<os::OutputFile> file_;
  MemorySink memory_;
  uint64_t limit_;
  uint64_t size_ = 0;
};

bool leavesPadding(const std::optional<Cipher>& cipher) {
  return cipher && cipher->mode == crypto::CipherMode::Cbc && cipher->padding >= crypto::Padding::Random;
}

void checkPaddingSuitsFormat(const TransformRequest& request) {
  if (!leavesPadding(request.cipher) || request.coding.format != Format::Lzw) return;
  fail(code::kUnsupported, "lzw would take this scheme's padding for data: use scheme 0 or 1");
}

// One call cannot be cancelled or report progress, so it is for work that is certain to be brief.
bool suitsOneCall(const TransformRequest& request) {
  if (request.input.path || request.outputPath || request.cipher) return false;
  const Coding& coding = request.coding;
  const size_t size = request.input.bytes.view.size();
  if (!coding.decode) return size <= kMiB;
  return size <= kChunkSize && (coding.format == Format::Gzip || codec::endsExactly(coding.format));
}

TransformResult inOneCall(const Coding& coding, ByteView input, const os::Threads& threads) {
  const uint64_t limit = std::min(coding.maxOutputSize, kMaxMemoryOutput);
  codec::GzipHeader header;
  Buffer bytes = coding.decode
                     ? codec::decodeWhole(coding.format, input, {threads}, limit, &header)
                     : codec::encodeWhole(coding.format, input, coding.encoderOptions(threads), limit);
  const uint64_t size = bytes.size();
  return {std::move(bytes), size, header.modifiedSeconds};
}

void encode(const TransformRequest& request, Source& input, Sink& output, const os::Control& control) {
  const Coding& coding = request.coding;
  const auto encoder = codec::makeEncoder(coding.format, coding.encoderOptions(control.threads()));
  std::optional<crypto::EncryptingSink> encrypting;
  Sink& sink = request.cipher ? encrypting.emplace(output, request.cipher->options()) : output;
  forEachChunk(input, [&](ByteView chunk) { encoder->write(chunk, sink); });
  encoder->finish(sink);
  if (encrypting) encrypting->finish();
}

// Returns the time in the gzip header.
uint32_t decode(const TransformRequest& request, Source& input, Sink& output, const os::Control& control) {
  const Format format = request.coding.format;
  codec::DecodingSource decoded(input, codec::makeDecoder(format, {control.threads()}));
  os::pump(decoded, output, control);
  const size_t allowed = leavesPadding(request.cipher) ? kLongestCipherPadding : 0;
  if (codec::endsExactly(format) && decoded.isFollowedByMoreThan(allowed)) codec::failTrailingBytes(format);
  const codec::GzipHeader* header = decoded.decoder().gzipHeader();
  return header != nullptr ? header->modifiedSeconds : 0;
}

uint32_t decryptAndDecode(const TransformRequest& request, Source& input, Sink& output,
                          const os::Control& control) {
  crypto::DecryptingSource decrypted(input, request.cipher->options());
  try {
    const uint32_t modifiedSeconds = decode(request, decrypted, output, control);
    decrypted.finish();
    return modifiedSeconds;
  } catch (Error& error) {
    if (error.code != code::kCorrupt && error.code != code::kNotAnArchive) throw;
    // The decoder meets a wrong key first, but the padding or the tag can name it.
    decrypted.finish();
    if (request.cipher->mode == crypto::CipherMode::Gcm) throw;
    fail(code::kWrongPassword, "the key or IV is wrong, or the file is damaged: " + error.message);
  }
}

}  // namespace

TransformResult transform(const TransformRequest& request, os::Control& control) {
  if (suitsOneCall(request)) return inOneCall(request.coding, request.input.bytes.view, control.threads());
  checkPaddingSuitsFormat(request);
  return withContext(request.input.shownPath(), {}, [&] {
    std::optional<InputSource> input(std::in_place, request.input, control);
    Output output(request);
    uint32_t modifiedSeconds = 0;
    if (request.coding.decode) {
      modifiedSeconds = (request.cipher ? decryptAndDecode : decode)(request, *input, output, control);
    } else {
      encode(request, *input, output, control);
    }
    // The output may be about to replace it.
    input.reset();
    control.checkCancelled();
    const bool setsTime = request.restoreTime && modifiedSeconds != 0;
    TransformResult result =
        output.commit(setsTime ? std::optional(int64_t{modifiedSeconds} * 1000) : std::nullopt);
    result.modifiedSeconds = modifiedSeconds;
    return result;
  });
}

uint32_t crcOf(const Input& input, os::Control& control) {
  InputSource source(input, control);
  uint32_t crc = 0;
  forEachChunk(source, [&](ByteView chunk) { crc = codec::crc32(chunk, crc); });
  return crc;
}

}  // namespace zipwright::jobs
