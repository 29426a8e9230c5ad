#pragma once

#include "codec/codec.h"

namespace zipwright::codec {

// The format that a standalone decoder takes `start` for, given kLzmaFileProbeSize bytes or all there are.
// NOT_AN_ARCHIVE when there is none.
Format detectFormat(ByteView start);

// Decodes a whole file or message, where makeDecoder() may stop at the end of one stream. It uses all of
// its input, and is complete only once that has ended. Without a format, the first bytes tell it.
std::unique_ptr<Decoder> makeStandaloneDecoder(std::optional<Format> format, const DecoderOptions& options);

}  // namespace zipwright::codec
