#include "jobs/transform.h"

#include <algorithm>

#include "base/error.h"
#include "codec/crc32.h"
#include "codec/decoding_source.h"
#include "codec/standalone.h"
#include "codec/whole.h"
#include "codec/zstd/zstd_pump.h"
#include "os/pump.h"
#include "zip/write_rules.h"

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
    if (request.outputPath) file_.emplace(*request.outputPath, request.outputOptions);
  }

  void write(ByteView bytes) override {
    if (bytes.size() > limit_ - size_) failOutputLimit(limit_);
    size_ += bytes.size();
    file_ ? file_->write(bytes) : memory_.write(bytes);
  }

  void commit(TransformResult& result, const TransformRequest& request) {
    const bool usesHeader = request.restoreTime && result.modifiedSeconds != 0;
    if (file_) file_->commit(usesHeader ? int64_t{result.modifiedSeconds} * 1000 : request.modifiedMs);
    result.bytes = memory_.take();
    result.size = size_;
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
  const std::optional<Format> format = request.coding.format;
  if (!leavesPadding(request.cipher)) return;
  if (format != Format::Lzw && format != Format::Xz && format != Format::Zstd) return;
  fail(code::kUnsupported,
       std::string(codec::nameOf(*format)) + " would take this scheme's padding for data: use scheme 0 or 1");
}

// One call cannot report progress, so it is for work that is certain to be brief.
bool suitsOneCall(const TransformRequest& request) {
  if (request.input.path || request.outputPath || request.cipher) return false;
  const Coding& coding = request.coding;
  const ByteView input = request.input.bytes.view;
  if (!coding.decode) return input.size() <= kMiB;
  if (input.size() > kChunkSize) return false;
  // These expand a thousandfold at most.
  const Format format = coding.format ? *coding.format : codec::detectFormat(input);
  return format == Format::Gzip || format == Format::Zlib || format == Format::Deflate;
}

void noteFindings(const codec::Decoder& decoder, TransformResult& result) {
  if (const codec::GzipHeader* header = decoder.gzipHeader())
    result.modifiedSeconds = header->modifiedSeconds;
  result.warning = decoder.warning();
}

TransformResult inOneCall(const Coding& coding, ByteView input, const os::Threads& threads) {
  const uint64_t limit = std::min(coding.maxOutputSize, kMaxMemoryOutput);
  TransformResult result{.inputSize = input.size()};
  if (coding.decode) {
    const auto decoder = coding.makeDecoder(threads);
    result.bytes = codec::decodeWhole(*decoder, input, std::nullopt, limit);
    noteFindings(*decoder, result);
  } else {
    result.bytes = codec::encodeWhole(coding.format.value(), input, coding.encoderOptions(threads), limit);
  }
  result.size = result.bytes.size();
  return result;
}

void encode(const TransformRequest& request, InputSource& input, Sink& output, const os::Control& control) {
  Coding coding = request.coding;
  coding.size = input.size();
  const auto encoder = codec::makeEncoder(coding.format.value(), coding.encoderOptions(control.threads()));
  std::optional<crypto::EncryptingSink> encrypting;
  Sink& sink = request.cipher ? encrypting.emplace(output, request.cipher->options()) : output;
  forEachChunk(input, [&](ByteView chunk) { encoder->write(chunk, sink); });
  encoder->finish(sink);
  if (encrypting) encrypting->finish();
}

TransformResult decode(const TransformRequest& request, Source& input, Sink& output,
                       const os::Control& control) {
  const size_t padding = leavesPadding(request.cipher) ? kLongestCipherPadding : 0;
  codec::DecodingSource decoded(input, request.coding.makeDecoder(control.threads(), padding));
  os::pump(decoded, output, control);
  TransformResult result;
  noteFindings(decoded.decoder(), result);
  return result;
}

TransformResult decodeUnencrypted(const TransformRequest& request, InputSource& input, Sink& output,
                                  const os::Control& control) {
  const Coding& coding = request.coding;
  const bool mayBeLongZstd =
      coding.format.value_or(Format::Zstd) == Format::Zstd && input.size() >= kChunkSize;
  if (!mayBeLongZstd || !coding.tuning.dictionary.view.empty())
    return decode(request, input, output, control);
  codec::ZstdPump rest(input);
  rest.pumpFirstFrame(output, coding.maxDictionarySize, control);
  return decode(request, rest, output, control);
}

TransformResult decryptAndDecode(const TransformRequest& request, Source& input, Sink& output,
                                 const os::Control& control) {
  crypto::DecryptingSource decrypted(input, request.cipher->options());
  try {
    TransformResult result = decode(request, decrypted, output, control);
    decrypted.finish();
    return result;
  } catch (Error& error) {
    if (error.code != code::kCorrupt && error.code != code::kNotAnArchive) throw;
    // The decoder meets a wrong key first, but the padding or the tag can name it.
    decrypted.finish();
    if (request.cipher->mode == crypto::CipherMode::Gcm) throw;
    fail(code::kWrongPassword, "the key or IV is wrong, or the file is damaged: " + error.message);
  }
}

}  // namespace

std::unique_ptr<codec::Decoder> Coding::makeDecoder(const os::Threads& threads, size_t padding) const {
  return codec::makeStandaloneDecoder(format,
                                      {
                                          .threads = threads,
                                          .maxDictionarySize = maxDictionarySize,
                                          .padding = padding,
                                          .maxReadAhead = codec::readAheadWithin(maxOutputSize),
                                          .dictionary = tuning.dictionary,
                                          .windowBits = tuning.windowBits.value_or(codec::kMaxWindowBits),
                                      });
}

TransformResult transform(const TransformRequest& request, os::Control& control) {
  if (suitsOneCall(request)) return inOneCall(request.coding, request.input.bytes.view, control.threads());
  checkPaddingSuitsFormat(request);
  return withContext(request.input.shownPath(), {}, [&] {
    std::optional<InputSource> input(std::in_place, request.input, control, request.growth);
    Output output(request);
    TransformResult result;
    if (request.coding.decode) {
      result = request.cipher ? decryptAndDecode(request, *input, output, control)
                              : decodeUnencrypted(request, *input, output, control);
    } else {
      encode(request, *input, output, control);
    }
    result.inputSize = input->bytesRead();
    if (input->hasGrown()) result.warning = zip::growthWarning(result.inputSize);
    // The output may be about to replace it.
    input.reset();
    control.checkCancelled();
    output.commit(result, request);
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
