#include "zip/short_entry.h"

#include <algorithm>

#include "codec/crc32.h"
#include "codec/deflate/deflate.h"
#include "os/pump.h"
#include "zip/write_rules.h"

namespace zipwright::zip {
namespace {

// A file may have been replaced since its size was taken, and files of the /proc kind claim to be empty.
constexpr uint64_t kLargestSurprise = 16 * kMiB;

void compress(const EntryDraft& draft, ByteView input, Buffer& out) {
  if (draft.format == codec::Format::Stored) {
    out.append(input);
  } else if (draft.format == codec::Format::Deflate) {
    codec::deflateWhole(input, draft.level, out);
  } else {
    MemorySink sink;
    const auto encoder = codec::makeEncoder(draft.format, {.level = draft.level, .sizeHint = input.size()});
    encoder->write(input, sink);
    encoder->finish(sink);
    out.append(sink.buffer().view());
  }
}

}  // namespace

ShortEntry encodeShortEntry(const EntrySpec& spec, uint64_t inputSize, const WriterOptions& options) {
  EntryDraft draft = EntryDraft::open(spec, inputSize, options, {});
  const Buffer input = os::readAll(*draft.source, draft.inputSize.value_or(0), kLargestSurprise);
  if (!draft.precompressed) {
    const uint32_t crc = draft.storesCrc || spec.crc ? codec::crc32(input.view()) : 0;
    checkGivenCrc(spec.crc, crc);
    draft.setMeasured(crc, input.size());
  }
  Header& header = draft.header;
  header.localZip64 = needsLocalZip64(header, options);

  Buffer bytes;
  header.appendLocal(bytes);
  const size_t headerSize = bytes.size();
  const auto cipher = draft.beginEncrypting(options, bytes);
  const size_t dataStart = bytes.size();
  compress(draft, input.view(), bytes);
  if (cipher) {
    cipher->apply(bytes.span().subspan(dataStart));
    bytes.append(cipher->trailer().view());
  }
  header.compressedSize = bytes.size() - headerSize;
  header.appendDescriptor(bytes);

  Buffer completed;
  header.appendLocal(completed);
  std::copy_n(completed.data(), headerSize, bytes.data());
  return {std::move(header), std::move(bytes), draft.hasGrown()};
}

}  // namespace zipwright::zip
