#include "zip/content.h"

#include "base/overloaded.h"
#include "codec/decoding_source.h"
#include "zip/entry_reader.h"

namespace zipwright::zip {
namespace {

class InflatingSource final : public Source {
 public:
  explicit InflatingSource(SharedBytes bytes) : deflated_(std::move(bytes)) {}
  size_t read(MutableBytes out) override { return inflated_.read(out); }

 private:
  MemorySource deflated_;
  codec::DecodingSource inflated_{deflated_, codec::makeDecoder(codec::Format::Deflate, {})};
};

os::FileInfo checkRegular(const os::FileInfo& info, const std::string& path) {
  if (info.type == os::FileType::Directory) throw Error("EISDIR", "expected a file, found a directory", path);
  if (info.type != os::FileType::File)
    throw Error(code::kUnsupported, "expected a file, found a pipe, socket or device", path);
  return info;
}

}  // namespace

void ChunkQueue::push(SharedBytes chunk) {
  if (isDiscarded_) return;
  available_ += chunk.view.size();
  chunks_.push_back(std::move(chunk));
}

size_t ChunkQueue::read(MutableBytes out) {
  if (failure_) throw Error(*failure_);
  size_t count = 0;
  while (!out.empty() && !chunks_.empty()) {
    count += transfer(chunks_.front().view, out);
    if (chunks_.front().view.empty()) chunks_.pop_front();
  }
  available_ -= count;
  return count;
}

OpenContent openContent(const Content& content, const Password& password, const os::Threads& threads) {
  return std::visit(
      Overloaded{
          [](const SharedBytes& bytes) -> OpenContent { return {std::make_shared<MemorySource>(bytes)}; },
          [](const FileContent& file) -> OpenContent {
            auto input = std::make_shared<os::InputFile>(file.path, os::InputFile::Growth::Allowed);
            checkRegular(input->info(), file.path);
            return {input, input};
          },
          [&](const ArchivedContent& archived) -> OpenContent {
            return {std::make_shared<EntryReader>(archived.archive, archived.index, password, threads)};
          },
          [](const DeflatedContent& deflated) -> OpenContent {
            return {std::make_shared<InflatingSource>(deflated.bytes)};
          },
          [](const StreamedContent& queue) -> OpenContent { return {queue}; }},
      content);
}

std::optional<uint64_t> sizeOf(const Content& content) {
  using Size = std::optional<uint64_t>;
  return std::visit(
      Overloaded{
          [](const SharedBytes& bytes) -> Size { return bytes.view.size(); },
          [](const FileContent& file) -> Size { return checkRegular(os::infoOf(file.path), file.path).size; },
          [](const ArchivedContent& archived) -> Size { return archived.entry().size; },
          [](const DeflatedContent& deflated) -> Size { return deflated.size; },
          [](const StreamedContent& queue) { return queue->ended() ? Size(queue->available()) : Size(); }},
      content);
}

std::string_view originOf(const Content& content) {
  if (const auto* file = std::get_if<FileContent>(&content)) return file->path;
  if (const auto* archived = std::get_if<ArchivedContent>(&content)) return archived->archive->path();
  return {};
}

}  // namespace zipwright::zip
