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
                                   size_t end, const os::Control& control) {
  constexpr size_t kEntriesPerTask = 8;
  std::vector<std::optional<Buffer>> read(end - first);
  os::parallelFor(control.threads(), (read.size() + kEntriesPerTask - 1) / kEntriesPerTask, [&](size_t task) {
    for (size_t i = task * kEntriesPerTask; i < std::min(read.size(), (task + 1) * kEntriesPerTask); ++i) {
      const zip::ArchivedContent content{archive, first + i};
      try {
        read[i] = os::readAll(*zip::openContent(content, {}).source, content.entry().size);
      } catch (const Error&) {
        return;
      }
    }
  });
  std::vector<Buffer> contents;
  for (size_t i = 0; i < read.size() && read[i]; ++i) contents.push_back(std::move(*read[i]));
  return contents;
}

Buffer readCompressed(const UnzipItem& item, const zip::Password& password, os::Control& control) {
  return namingOnFailure(item, [&] {
    const auto& archived = std::get<zip::ArchivedContent>(item.content);
    if (archived.entry().compressedSize > kMaxMemoryOutput) failOutputLimit(kMaxMemoryOutput);
    testItems({item}, password, control);
    zip::StoredBytes stored(*archived.archive, archived.entry());
    stored.decrypt(password);
    return os::readAll(stored, stored.remaining());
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
