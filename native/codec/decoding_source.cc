#include "codec/decoding_source.h"

#include "os/cancel_scope.h"

namespace zipwright::codec {

size_t DecodingSource::read(MutableBytes out) {
  const size_t wanted = out.size();
  while (!complete_ && !out.empty()) {
    os::CancelScope::check();
    if (unread_.empty() && !inputEnded_) {
      unread_ = chunk_.view().first(encoded_.read(chunk_.span()));
      inputEnded_ = unread_.size() < chunk_.size();
    }
    complete_ = decoder_->decode(unread_, out, inputEnded_);
  }
  return wanted - out.size();
}

}  // namespace zipwright::codec
