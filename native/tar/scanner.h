#pragma once

#include "codec/checkpoints.h"
#include "os/input_file.h"
#include "tar/reader.h"

namespace zipwright::tar {

// A run of one entry's contents: a hole, then bytes of the block.
struct Part {
  std::optional<Entry> entry;  // when it starts here
  uint64_t hole = 0;
  size_t offset = 0;
  size_t size = 0;
  bool endsEntry = false;
};

// A stretch of the archive, decompressed and parsed.
struct Block {
  Buffer bytes;
  std::vector<Part> parts;
};

struct ScanOptions {
  bool concatenated = false;
  // Hands over all that a compressed stream gives before finding that it was cut short.
  bool salvages = false;
  // The length of the input, for a pass that is to keep checkpoints.
  std::optional<uint64_t> checkpointsOver;
  uint64_t maxDictionarySize = codec::kDefaultMaxDictionarySize;
  // The caller's limit, which it enforces itself. Here it bounds how much is decoded ahead.
  uint64_t maxTotalSize = std::numeric_limits<uint64_t>::max();
};

// Decodes and parses an archive, whose compression is told from its first bytes. The compressed stream is
// read to its end, so that its checksum is verified even though tar's end marker comes first.
class Scanner {
 public:
  // Without a path, the archive has to be fed.
  Scanner(const std::optional<std::string>& path, ScanOptions options);

  // Only after `scan` has returned false.
  void feed(SharedBytes input, bool inputEnded);
  // False when it needs input, has ended or has failed. What came before a failure is handed over first.
  bool scan(Block& block, const os::Threads& threads) noexcept;
  // Call it when `scan` returns false.
  void checkFailure() const;

  // About the archive as a whole, once it has ended.
  std::vector<std::string> warnings() const;
  uint64_t bytesDecoded() const { return bytesDecoded_; }
  // How much memory the decoder's history has filled.
  uint64_t historySize() const { return decoder_ ? std::min(decoder_->dictionarySize(), bytesDecoded_) : 0; }
  uint64_t fileSize() const { return file_ ? file_->info().size : 0; }
  uint64_t bytesRead() const { return bytesFed_ - input_.view.size(); }
  // Null unless they were asked for, and the archive is compressed.
  const std::shared_ptr<codec::Checkpoints>& checkpoints() const { return checkpoints_; }

 private:
  size_t readFile(MutableBytes out);
  bool refill();
  bool chooseDecoder(const os::Threads& threads);
  void decode(Buffer& bytes);
  void parse(Block& block);

  std::optional<os::InputFile> file_;
  Buffer held_;  // the file's last chunk, or the first bytes fed
  SharedBytes input_;
  uint64_t bytesFed_ = 0;
  uint64_t bytesDecoded_ = 0;
  bool inputEnded_ = false;
  bool mayEnd_;
  bool hasChecksum_ = false;
  codec::Format format_ = codec::Format::Stored;
  std::unique_ptr<codec::Decoder> decoder_;
  ScanOptions options_;
  std::shared_ptr<codec::Checkpoints> checkpoints_;
  bool complete_ = false;
  Reader reader_;
  std::exception_ptr failure_;
};

}  // namespace zipwright::tar
