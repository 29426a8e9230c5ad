#pragma once

// Extracting tar: plain, gzip or bzip2, told from its first bytes. The compressed stream is read to its
// end, so that its checksum is verified even though tar's end marker comes first.

#include "jobs/codec_session.h"
#include "tar/extractor.h"

namespace zipwright::jobs {

extract::Report untar(const Input& input, const tar::ExtractRequest& request, os::Control& control);

// Damage may show only in the checksum at the very end, when good files have been replaced by bad ones.
// So this reads the archive through first, if extraction could replace anything and it can be read twice.
void checkTarBeforeReplacing(const Input& input, tar::ExtractRequest request, os::Control& control);

// Extraction over many jobs, as chunks arrive or as entries are decided on. One job at a time.
class UntarSession {
 public:
  UntarSession(tar::ExtractRequest request, bool asks) : extractor_(std::move(request)), asks_(asks) {}

  // Only once `work` has used the last input.
  void feed(SharedBytes input, bool inputEnded);
  // Null once the input is used up. A session that asks also stops at each entry, for `decide`.
  const tar::Entry* work(const os::Control& control);
  void decide(bool wanted) { extractor_.decide(wanted); }
  uint64_t entriesSeen() const { return extractor_.entriesSeen(); }
  extract::Report finish(const os::Control& control) { return extractor_.finish(control); }

 private:
  bool detectFormat(const os::Threads& threads);
  bool refill();

  tar::Extractor extractor_;
  bool asks_;
  Buffer start_;
  bool detected_ = false;
  SharedBytes input_;
  bool inputEnded_ = false;
  std::optional<CodecSession> decoder_;
  bool decoderHasMore_ = false;
  MemorySink decoded_;
  ByteView plain_;
};

}  // namespace zipwright::jobs
