#pragma once

#include "codec/codec.h"

namespace zipwright::tar {

// The compression that an archive's first 512 bytes show. Stored for none.
codec::Format compressionOf(ByteView start);

// Decodes `format`, and then one more layer if what comes out is compressed too: a web server that gzips its
// responses may do so to a .tar.gz.
std::unique_ptr<codec::Decoder> makeDecompressor(codec::Format format, const codec::DecoderOptions& options);

}  // namespace zipwright::tar
