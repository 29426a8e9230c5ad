#include "jobs/read_content.h"

#include "codec/crc32.h"
#include "codec/standalone.h"
#include "os/pump.h"

namespace zipwright::jobs {

ContentReader::ContentReader(UnzipItem item, const zip::Password& password, const os::Threads& threads)
    : item_(std::move(item)) {
  source_ = namingOnFailure(item_, [&] { return zip::openContent(item_.content, password, threads).source; });
}

Buffer ContentReader::readChunk(size_t size) {
  Buffer chunk(size);
  chunk.resize(namingOnFailure(item_, [&] { return source_->read(chunk.span()); }));
  return chunk;
}

Buffer ContentReader::readAll(os::Control& control) {
  return namingOnFailure(item_, [&] {
    if (item_.size > kMaxMemoryOutput) failOutputLimit(kMaxMemoryOutput);
    control.setTotal(item_.size);
    os::ProgressSource counted(*source_, control);
    return os::readAll(counted, item_.size);
  });
}

std::vector<Buffer> readNeighbours(const std::shared_ptr<const zip::Archive>& archive, size_t first,
                                   size_t end) {
  std::vector<Buffer> contents;
  try {
    for (size_t index = first; index < end; ++index) {
      const zip::ArchivedContent content{archive, index};
      contents.push_back(os::readAll(*zip::openContent(content, {}).source, content.entry().size));
    }
  } catch (const Error&) {
    return contents;
  }
  return contents;
}

Buffer readCompressed(const UnzipItem& item, const zip::Password& password, os::Control& control) {
  return namingOnFailure(item, [&] {
    const auto& archived = std::get<zip::ArchivedContent>(item.content);
    if (archived.entry().compressedSize > kMaxMemoryOutput) failOutputLimit(kMaxMemoryOutput);
    testItems({item}, password, control);
    zip::StoredBytes stored(*archived.archive, archived.entry());
    Buffer bytes = os::readAll(stored, stored.remaining());
    zip::EntryDecryptor decryptor(archived.entry(), stored.localDosTime(), password);
    MutableBytes input = bytes.span();
    decryptor.unlock(input, true);
    const size_t size = decryptor.decrypt(input, true).size();
    bytes.dropFront(bytes.size() - input.size());
    bytes.resize(size);
    return bytes;
  });
}

zip::DeflatedContent measureDeflated(const SharedBytes& bytes, const os::Control& control) {
  zip::DeflatedContent measured{bytes};
  const auto decoder = codec::makeStandaloneDecoder(codec::Format::Deflate, {});
  Buffer chunk(256 * kKiB);
  ByteView input = bytes.view;
  for (bool complete = false; !complete;) {
    control.checkCancelled();
    MutableBytes room = chunk.span();
    complete = decoder->decode(input, room, true);
    const ByteView plain = chunk.view().first(chunk.size() - room.size());
    measured.crc = codec::crc32(plain, measured.crc);
    measured.size += plain.size();
  }
  return measured;
}

}  // namespace zipwright::jobs
