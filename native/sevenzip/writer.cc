#include "sevenzip/writer.h"

#include "codec/crc32.h"
#include "sevenzip/executables.h"
#include "sevenzip/format.h"

namespace zipwright::sevenzip {
namespace {

uint32_t attributesOf(const NewEntry& entry) {
  uint32_t mode = unix_type::kFile | entry.permissions.value_or(0644);
  if (entry.type == os::FileType::Directory) mode = unix_type::kDirectory | entry.permissions.value_or(0755);
  if (entry.type == os::FileType::Symlink) mode = unix_type::kSymlink | entry.permissions.value_or(0777);
  using namespace os::attribute;
  const uint32_t kept = entry.dosAttributes & (kReadOnly | kHidden | kSystem);
  const uint32_t kind = entry.type == os::FileType::Directory ? kDirectory : kArchive;
  return mode << 16 | kHasUnixMode | kept | kind | ((mode & 0222) == 0 ? kReadOnly : 0);
}

}  // namespace

Writer::Group::Group(Writer& writer, const Compression& compression, bool isSpooled)
    : spool(isSpooled ? std::make_unique<os::Spool>(writer.options_.spoolFolder) : nullptr),
      sink(isSpooled ? static_cast<Sink&>(*spool) : writer.out_, writer.key_ ? &*writer.key_ : nullptr),
      encoder(makeBlockEncoder(compression, sink, writer.queue_)) {}

uint64_t Writer::Group::packedSize() const {
  uint64_t size = 0;
  for (const WrittenBlock& block : sink.blocks()) size += block.packedSize;
  return size;
}

Writer::Writer(SeekableSink& out, WriterOptions options, const os::Threads& threads)
    : out_(out), options_(std::move(options)), queue_(threads) {
  if (!options_.password.view.empty()) key_.emplace(std::exchange(options_.password, {}).view);
  if (options_.canOverwrite) out_.write(std::array<uint8_t, kStartHeaderSize>{});
  groupFor(options_.compression);
}

Writer::Group& Writer::groupFor(const Compression& compression) {
  Group*& group = groupsByCompression_[compression];
  if (group == nullptr)
    group = &groups_.emplace_back(*this, compression, !groups_.empty() || !options_.canOverwrite);
  return *group;
}

bool Writer::beginEntry(const NewEntry& entry, ByteView start) {
  std::string name = entry.name;
  if (name.ends_with('/')) name.pop_back();
  // Entries of one name stay in one group, and so in their order, since extraction keeps the last.
  Group*& group = groupsByName_[std::hash<std::string>()(name)];
  const bool isRepeated = group != nullptr;
  if (!isRepeated) {
    Compression compression = start.empty() ? options_.compression : entry.compression;
    compression.filtersX86 = compression.format == codec::Format::Lzma && isX86Executable(start);
    group = &groupFor(compression);
  }
  current_ = group;
  current_->entries.push_back(
      {.name = std::move(name), .modifiedMs = entry.modifiedMs, .attributes = attributesOf(entry)});
  return isRepeated && entry.type != os::FileType::Directory;
}

void Writer::write(ByteView bytes) {
  WrittenEntry& entry = current_->entries.back();
  entry.size += bytes.size();
  entry.crc = codec::crc32(bytes, entry.crc);
  current_->encoder->write(bytes);
}

void Writer::endEntry() { current_->encoder->endEntry(); }

uint64_t Writer::finish() {
  for (Group& group : groups_) group.encoder->finish();
  queue_.drain();
  // The header is no part of the input.
  progress().stop();
  uint64_t offset = 0;
  for (const Group& group : groups_) offset += group.packedSize();
  const Buffer header = writeHeader(offset);
  if (!header.empty()) offset += groups_.back().packedSize();

  const Buffer start = encodeStartHeader(offset, header.view());
  if (!options_.canOverwrite) out_.write(start.view());
  for (Group& group : groups_) {
    if (group.spool) copySpooled(*group.spool);
  }
  out_.write(header.view());
  if (options_.canOverwrite) out_.overwrite(0, start.view());
  return kStartHeaderSize + offset + header.size();
}

// Compresses the header as one more group, which begins at `offset`, and gives the record that locates it.
// An archive without entries has no header.
Buffer Writer::writeHeader(uint64_t offset) {
  std::vector<WrittenBlock> blocks;
  std::vector<WrittenEntry> entries;
  for (Group& group : groups_) {
    blocks.insert(blocks.end(), group.sink.blocks().begin(), group.sink.blocks().end());
    std::ranges::move(std::exchange(group.entries, {}), std::back_inserter(entries));
  }
  if (entries.empty()) return {};
  const Buffer header = encodeHeader(blocks, entries);
  const auto format = codec::isBuiltIn(codec::Format::Lzma) ? codec::Format::Lzma : codec::Format::Stored;
  const Group& group = groups_.emplace_back(*this, Compression{format}, true);
  group.encoder->write(header.view());
  group.encoder->finish();
  queue_.drain();
  return encodeHeaderLocation(group.sink.blocks().at(0), offset, codec::crc32(header.view()));
}

void Writer::copySpooled(os::Spool& spool) {
  Buffer chunk(256 * kKiB);
  while (const size_t count = spool.read(chunk.span())) {
    os::CancelScope::check();
    out_.write(chunk.view().first(count));
  }
}

}  // namespace zipwright::sevenzip
