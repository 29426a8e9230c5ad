#include "sevenzip/stream.h"

#include "os/cancel_scope.h"

namespace zipwright::sevenzip {

ByteView appendSome(Stream& stream, Buffer& out, size_t most) {
  const size_t start = out.size();
  const MutableBytes room = out.extend(most);
  // Shrinking keeps the memory where it is.
  out.resize(start);
  out.resize(start + stream.readSome(room));
  return out.view().subspan(start);
}

bool BufferedInput::refill() {
  constexpr size_t kChunkSize = 64 * kKiB;
  if (!unused.empty()) return true;
  os::CancelScope::check();
  chunk_.clear();
  unused = appendSome(*stream_, chunk_, kChunkSize);
  return !unused.empty();
}

}  // namespace zipwright::sevenzip
