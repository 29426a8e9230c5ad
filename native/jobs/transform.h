#pragma once

// Compressing or decompressing one whole input.

#include "codec/codec.h"
#include "crypto/file_cipher.h"
#include "jobs/input.h"
#include "os/output_file.h"

namespace zipwright::jobs {

struct Coding {
  std::unique_ptr<codec::Decoder> makeDecoder(const os::Threads& threads, size_t padding = 0) const;
  codec::EncoderOptions encoderOptions(const os::Threads& threads) const {
    return {.level = level, .threads = threads, .gzip = gzip, .tuning = tuning, .size = size};
  }

  std::optional<codec::Format> format;  // a decoder can tell it from the first bytes
  bool decode = false;
  int level = codec::kDefaultLevel;
  codec::GzipHeader gzip;
  codec::Tuning tuning;          // a decoder takes the dictionary and windowBits
  std::optional<uint64_t> size;  // of an encoder's input
  uint64_t maxOutputSize = std::numeric_limits<uint64_t>::max();
  uint64_t maxDictionarySize = codec::kDefaultMaxDictionarySize;
};

struct Cipher {
  crypto::FileCipherOptions options() const { return {mode, padding, key.view, iv.view}; }

  crypto::CipherMode mode;
  crypto::Padding padding;
  SharedBytes key;
  SharedBytes iv;
};

struct TransformRequest {
  Coding coding;
  Input input;
  std::optional<std::string> outputPath;
  std::optional<Cipher> cipher;       // of the compressed side
  bool restoreTime = false;           // gives the output file the time in the gzip header
  std::optional<int64_t> modifiedMs;  // or else this one
  os::OutputFile::Options outputOptions;
  os::InputFile::Growth growth = os::InputFile::Growth::Refused;
};

struct TransformResult {
  Buffer bytes;  // empty when the output is a file
  uint64_t size = 0;
  uint64_t inputSize = 0;
  uint32_t modifiedSeconds = 0;  // from a gzip header that was read; 0 for none
  std::string warning;
};

TransformResult transform(const TransformRequest& request, os::Control& control);

uint32_t crcOf(const Input& input, os::Control& control);

}  // namespace zipwright::jobs
