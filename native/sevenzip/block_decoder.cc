#include "sevenzip/block_decoder.h"

#include <algorithm>

#include "codec/crc32.h"
#include "os/cancel_scope.h"
#include "sevenzip/decoders.h"
#include "sevenzip/methods.h"
#include "sevenzip/packed_bytes.h"

namespace zipwright::sevenzip {
namespace {

constexpr size_t kDecodingStep = 256 * kKiB;
// A wrong key gives noise, which no decompressor accepts for this long.
constexpr uint64_t kBytesThatProveKey = 256 * kKiB;

// Joins the decoders of a block.
class StreamBuilder {
 public:
  StreamBuilder(const CoderGraph& graph, std::span<const PackedStream> packed, const DecodingSetup& setup,
                Keys* keys)
      : graph_(graph), packed_(packed), setup_(setup), keys_(keys) {}

  // The graph is a tree of few coders, which bounds the recursion.
  // NOLINTBEGIN(misc-no-recursion)
  std::unique_ptr<Stream> streamFor(const CoderInput& input) const {
    if (auto bytes = bytesFor(input)) return streamOver(bytes, 0, bytes->size());
    const Coder& coder = graph_.coders[input.index];
    const Method method = methodOf(coder.method);
    const auto inputAt = [&](size_t index) { return streamFor(coder.inputs[index]); };
    if (method.kind == Method::Kind::Copy) return inputAt(0);
    if (method.kind == Method::Kind::Bcj2)
      return bcj2Stream({inputAt(0), inputAt(1), inputAt(2), inputAt(3)}, coder.outputSize);
#if ZIPWRIGHT_WITH_LZMA
    if (method.kind == Method::Kind::Lzma2 && !setup_.fetched) {
      if (auto bytes = bytesFor(coder.inputs[0]))
        return parallelLzma2Stream(std::move(bytes), coder.properties, optionsFor(coder));
    }
#endif
    return decodedStream(inputAt(0), decoderFor(coder, method), coder.outputSize);
  }
  // NOLINTEND(misc-no-recursion)

 private:
  // Null unless the input is a packed stream, or one that has only been decrypted.
  std::shared_ptr<const RandomAccess> bytesFor(const CoderInput& input) const {
    if (input.isPacked) return std::make_shared<PackedBytes>(setup_.file, packed_[input.index]);
    const Coder& coder = graph_.coders[input.index];
    if (methodOf(coder.method).kind != Method::Kind::Aes) return nullptr;
    const auto cipher = CipherProperties::parse(coder.properties);
    if (keys_ == nullptr) fail(code::kPasswordRequired, "the data is encrypted, and no password was given");
    auto bytes = std::make_shared<PackedBytes>(setup_.file, packed_[coder.inputs[0].index]);
    bytes->decryptWith(keys_->keyFor(cipher), cipher.iv, coder.outputSize);
    return bytes;
  }

  codec::DecoderOptions optionsFor(const Coder& coder) const {
    return {.threads = setup_.threads,
            .size = coder.outputSize,
            .maxDictionarySize = setup_.maxDictionarySize,
            .maxReadAhead = setup_.maxReadAhead};
  }

  std::unique_ptr<codec::Decoder> decoderFor(const Coder& coder, const Method& method) const {
#if ZIPWRIGHT_WITH_LZMA
    if (method.kind == Method::Kind::Filter) return makeFilterDecoder(method.filter, coder.properties);
    if (method.kind == Method::Kind::Lzma2) return makeLzma2Decoder(coder.properties, optionsFor(coder));
#endif
    auto decoder = codec::makeDecoder(method.format, optionsFor(coder));
    if (method.format == codec::Format::Lzma) giveLzmaProperties(*decoder, coder.properties);
    return decoder;
  }

  // The decoder takes them as a ZIP entry has them: after a version and their length (APPNOTE 5.8.8).
  static void giveLzmaProperties(codec::Decoder& decoder, ByteView properties) {
    constexpr size_t kLength = 5;
    Buffer header;
    FieldWriter(header).u16(0).u16(kLength).bytes(HeaderReader(properties).bytes(kLength));
    ByteView input = header.view();
    MutableBytes noRoom;
    decoder.decode(input, noRoom, false);
  }

  const CoderGraph& graph_;
  std::span<const PackedStream> packed_;
  const DecodingSetup& setup_;
  Keys* keys_;
};

// A codec calls a bad start NOT_AN_ARCHIVE, but inside an archive that is damage like any other.
Error asDamage(Error error) {
  if (error.code == code::kNotAnArchive) error.code = code::kCorrupt;
  return error;
}

}  // namespace

Keys* DecodingSetup::keysFor(size_t block) const {
  return blockKeys && blockKeys->contains(block) ? blockKeys->at(block).get() : keys.get();
}

BlockDecoder::BlockDecoder(const Streams& streams, size_t block, const DecodingSetup& setup)
    : streams_(streams), index_(block), block_(streams.blocks.at(block)), file_(setup.file) {
  Keys* keys = setup.keysFor(block);
  isKeyProven_ = !block_.isEncrypted || (keys != nullptr && keys->isProven());
  const CoderGraph graph = block_.graph();
  checkDecodable(graph);
  isCompressed_ = compresses(graph);
  const auto packed = std::span(streams.packed).subspan(block_.firstPacked, block_.packedCount);
  try {
    contents_ = StreamBuilder(graph, packed, setup, keys).streamFor({.isPacked = false, .index = graph.root});
  } catch (const Error& error) {
    throw asDamage(error);
  }
}

bool BlockDecoder::canReach(const Substream& substream) const {
  // Damage would be met again, but another failure may pass.
  const bool mayPass = failure_ && failure_->code != code::kCorrupt && failure_->code != code::kWrongPassword;
  return substream.block == index_ && substream.offset >= position_ && !mayPass;
}

bool BlockDecoder::hasProvenKey() const {
  return isKeyProven_ || (isCompressed_ && position_ >= kBytesThatProveKey);
}

bool BlockDecoder::read(const Substream& substream, Buffer& out, size_t most) {
  if (failure_) throw Error(*failure_);
  os::CancelScope::check();
  if (position_ < substream.offset) {
    scratch_.clear();
    decode(scratch_, substream.offset - position_);
    return false;
  }
  if (position_ == substream.offset) substreamCrc_ = 0;
  if (const uint64_t left = substream.offset + substream.size - position_; left > 0) {
    if (most > 0) substreamCrc_ = codec::crc32(decode(out, std::min<uint64_t>(left, most)), substreamCrc_);
    return false;
  }
  if (substream.crc) checkCrc("the data", *substream.crc, substreamCrc_);
  isKeyProven_ = isKeyProven_ || (substream.crc && substream.size > 0);
  return position_ < block_.size || hasCheckedBlock();
}

ByteView BlockDecoder::decode(Buffer& out, uint64_t most) {
  try {
    const ByteView bytes =
        appendSome(*contents_, out, static_cast<size_t>(std::min<uint64_t>(most, kDecodingStep)));
    if (bytes.empty()) {
      fail(code::kCorrupt, "the block is truncated: expected " + std::to_string(block_.size) +
                               " bytes, found " + std::to_string(position_));
    }
    position_ += bytes.size();
    if (block_.crc) blockCrc_ = codec::crc32(bytes, blockCrc_);
    if (position_ == block_.size) contents_.reset();
    return bytes;
  } catch (const Error& error) {
    failure_ = blamingPassword(asDamage(error));
    throw Error(*failure_);
  }
}

// Few writers give packed streams a CRC, so those are simply read again, a part in each call.
bool BlockDecoder::hasCheckedBlock() {
  if (block_.crc) checkCrc("the block", *block_.crc, blockCrc_);
  for (; packedChecked_ < block_.packedCount; ++packedChecked_) {
    const PackedStream& packed = streams_.packed[block_.firstPacked + packedChecked_];
    if (!packed.crc) continue;
    if (const uint64_t left = packed.size - packedPosition_; left > 0) {
      const auto count = static_cast<size_t>(std::min<uint64_t>(left, kDecodingStep));
      packedCrc_ = codec::crc32(file_->readRange(packed.offset + packedPosition_, count).view(), packedCrc_);
      packedPosition_ += count;
      return false;
    }
    checkCrc("the compressed data", *packed.crc, packedCrc_);
    packedPosition_ = packedCrc_ = 0;
  }
  return true;
}

void BlockDecoder::checkCrc(const char* what, uint32_t expected, uint32_t found) const {
  if (found == expected) return;
  throw blamingPassword({code::kCorrupt, std::string(what) + " is damaged: expected the CRC " +
                                             hex32(expected) + ", found " + hex32(found)});
}

// Noise may also look like an option that a decoder lacks.
Error BlockDecoder::blamingPassword(Error error) const {
  if (hasProvenKey() || (error.code != code::kCorrupt && error.code != code::kUnsupported)) return error;
  return {code::kWrongPassword, "the password is wrong, or the encrypted data is damaged"};
}

}  // namespace zipwright::sevenzip
