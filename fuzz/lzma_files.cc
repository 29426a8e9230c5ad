// .lzma and lzip files, against liblzma's own readers of them.

#include <lzma.h>

#include <algorithm>

#include "support/members_oracle.h"

using namespace zipwright;

namespace {

using End = fuzz::Outcome::End;

// The oracle gives no verdict on data that needs more.
constexpr uint64_t kOracleMemory = 10 * kMiB;

fuzz::Outcome decodeWith(lzma_ret (*begin)(lzma_stream*), ByteView encoded) {
  Buffer output(fuzz::kOutputLimit);
  lzma_stream stream{};
  lzma_ret status = begin(&stream);
  stream.next_in = encoded.data();
  stream.avail_in = encoded.size();
  stream.next_out = output.data();
  stream.avail_out = output.size();
  if (status == LZMA_OK) status = lzma_code(&stream, LZMA_FINISH);
  lzma_end(&stream);
  if (status == LZMA_MEMLIMIT_ERROR || stream.avail_out == 0) return {End::TooLong};
  if (status != LZMA_STREAM_END) return {End::Refused};
  output.resize(output.size() - stream.avail_out);
  return {End::Complete, std::move(output), stream.avail_in};
}

fuzz::Outcome decodeLzma(ByteView encoded) {
  fuzz::Outcome outcome =
      decodeWith([](lzma_stream* stream) { return lzma_alone_decoder(stream, kOracleMemory); }, encoded);
  const ByteView rest = encoded.last(std::exchange(outcome.unusedInput, {}).value_or(0));
  if (std::any_of(rest.begin(), rest.end(), [](uint8_t byte) { return byte != 0; })) return {End::Refused};
  return outcome;
}

fuzz::Outcome decodeLzip(ByteView encoded) {
  const auto decodeMember = [](ByteView member) {
    return decodeWith([](lzma_stream* stream) { return lzma_lzip_decoder(stream, kOracleMemory, 0); },
                      member);
  };
  const auto beginsMember = [](ByteView bytes) { return fuzz::beginsOrEndsIn(bytes, "LZIP"); };
  return fuzz::decodeMembers(encoded, {decodeMember, beginsMember, "LZIP"});
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const ByteView input(data, size);
  const bool isLzip = size > 1 && asText(input.subspan(1)).starts_with("LZ");
  fuzz::checkDecoder(isLzip ? codec::Format::Lzip : codec::Format::LzmaFile, input,
                     {.maxDictionarySize = 2 * kOracleMemory}, isLzip ? decodeLzip : decodeLzma);
  return 0;
}
