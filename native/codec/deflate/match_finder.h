#pragma once

// LZ77 for deflate and Deflate64. It goes through the input in steps of a few kilobytes, and for each
// decides which links are worth making and how to parse them. Its decisions depend on the input alone.

#include "codec/deflate/match_parser.h"
#include "codec/deflate/trial.h"

namespace zipwright::codec {

class MatchFinder {
 public:
  static constexpr size_t kStretchSize = 8 * kKiB;
  static constexpr size_t kFewestTokensPerStretch = 512;
  static constexpr size_t kMostRepeats = 4096;
  static constexpr size_t kMostTokensPerStretch =
      kFewestTokensPerStretch + kStretchSize * 3 / 2 + kParseOverrun + kMostRepeats;

  // Forgets the last input, so that the tokens depend on this one alone.
  void begin(ByteView history, ByteView input, DeflateVariant variant, int level);
  // In the input.
  size_t position() const { return position_ - start_; }
  // Parses about kStretchSize bytes, or more where they make few tokens. Returns the end of the tokens it
  // wrote.
  Token* parseStretch(Token* out);

 private:
  // The thorough search pays if its result is smaller by so many thousandths.
  struct Contest {
    Search thorough;
    Search quick;
    unsigned thousandths;
  };

  ByteView text() const { return padded_.view().first(size_); }
  Token* parseStep(Token* out, size_t end);
  ParseCursor parseCrowded(Token* out, size_t end);
  ParseCursor parseOrdinary(Token* out, size_t end);
  ParseCursor parseOnTrial(Trial& trial, Contest contest, Token* out, size_t end);
  ParseCursor parse(Search search, Token* out, size_t end);
  bool isDue(const Trial& trial) const;
  size_t windowStart() const { return position_ - std::min<size_t>(position_, window_); }
  Token* continueRepeat(Token* out, Token repeat);

  Buffer padded_;  // the history, the input and zeros; positions count from its start
  size_t start_ = 0;
  size_t size_ = 0;
  size_t position_ = 0;
  int level_ = 0;
  unsigned window_ = 0;
  unsigned longest_ = 0;

  unsigned shortest_ = 0;  // that the stretch's kinds of byte suggest
  // Whether each kind of link pays.
  Trial longChain_;
  Trial shortLinks_;  // beside the long chain
  Trial quads_;
  size_t triplesResume_ = 0;    // triples are left out until this position
  unsigned typicalLength_ = 0;  // of the match that a byte lies in; 0 until the long chain has been used
  unsigned longKeySize_ = 0;

  MatchLinks links_;
};

}  // namespace zipwright::codec
