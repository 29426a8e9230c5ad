#include "zip/entry_reader.h"

#include <algorithm>

#include "os/cancel_scope.h"

namespace zipwright::zip {

EntryReader::EntryReader(std::shared_ptr<const Archive> archive, size_t index, const Password& password,
                         os::Threads threads)
    : archive_(std::move(archive)),
      stored_(*archive_, archive_->entries().at(index)),
      decoder_(archive_->entries()[index], stored_.localDosTime(), password, std::move(threads),
               EntryDecoder::Sizes::Known, archive_->maxDictionarySize()),
      input_(stored_.takePrefetched()) {
  while (!decoder_.unlock(input_, stored_.remaining() == 0)) refill();
}

size_t EntryReader::read(MutableBytes out) {
  MutableBytes room = out;
  withContext(archive_->path(), {}, [&] {
    while (!ended_ && (!room.empty() || decoder_.hasWrittenAll())) {
      os::CancelScope::check();
      if (decoder_.isVerbatim() && !room.empty()) {
        if (input_.empty()) input_ = room.first(stored_.read(room));
      } else if (input_.size() <= EntryDecoder::kMostLeftUnused && stored_.remaining() > 0) {
        refill();
      }
      ended_ = decoder_.decode(input_, room, stored_.remaining() == 0);
    }
  });
  return out.size() - room.size();
}

void EntryReader::refill() {
  constexpr uint64_t kReadSize = 256 * kKiB;
  const Buffer unused(input_);
  chunk_.clear();
  chunk_.append(unused.view());
  stored_.read(chunk_.extend(static_cast<size_t>(std::min(stored_.remaining(), kReadSize))));
  input_ = chunk_.span();
}

}  // namespace zipwright::zip
