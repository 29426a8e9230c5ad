#pragma once

// LZ77 for deflate from level 4 up, and for Deflate64. It goes through the input in steps of a few kilobytes,
// and for each step chooses which hash chains to build (match_links.h) and how deeply to search them
// (match_parser.h). Its choices depend on the input alone.

#include "codec/deflate/deflate_blocks.h"
#include "codec/deflate/match_parser.h"
#include "codec/deflate/search_trial.h"

namespace zipwright::codec {

class MatchFinder {
 public:
  using Content = TokenContent;

  static constexpr size_t kPartSize = 8 * kKiB;
  static constexpr size_t kFewestTokensPerPart = 512;
  static constexpr size_t kMostRepeats = 4096;
  static constexpr size_t kMostItemsPerPart =
      kFewestTokensPerPart + kPartSize * 3 / 2 + kParseOverrun + kMostRepeats;

  // Forgets the last input, so that the tokens depend on this one alone.
  void begin(ByteView history, ByteView input, DeflateVariant variant, int level);
  // How much of the input has been parsed.
  size_t position() const { return position_ - start_; }
  // Parses about kPartSize bytes, or more where they make few tokens. Returns the end of the tokens it
  // wrote.
  Token* parsePart(Token* out);

 private:
  // The thorough search wins if its result is smaller by at least `leastGain` thousandths.
  struct SearchPair {
    Search thorough;
    Search quick;
    unsigned leastGain;
  };

  ByteView text() const { return padded_.view().first(size_); }
  Token* parseStep(Token* out, size_t end);
  ParseCursor parseRepetitive(Token* out, size_t end);
  ParseCursor parseOrdinary(Token* out, size_t end);
  ParseCursor parseBothWays(SearchTrial& trial, SearchPair searches, Token* out, size_t end);
  ParseCursor parse(Search search, Token* out, size_t end);
  bool isDue(const SearchTrial& trial) const;
  size_t windowStart() const { return position_ - std::min<size_t>(position_, window_); }
  Token* continueRepeat(Token* out, Token repeat);

  Buffer padded_;  // the history, the input and zeros; positions count from its start
  size_t start_ = 0;
  size_t size_ = 0;
  size_t position_ = 0;
  int level_ = 0;
  unsigned window_ = 0;
  unsigned longest_ = 0;

  unsigned shortest_ = 0;  // the shortest match that is likely to save bits in this part
  // Whether each kind of link has lately been worth its time.
  SearchTrial trialOfLongChain_;
  SearchTrial trialOfShortKeys_;  // when the long chain is in use too
  SearchTrial trialOf4Bytes_;
  size_t resume3BytesAt_ = 0;   // 3-byte matches are not looked for until this position
  unsigned typicalLength_ = 0;  // see typicalLengthOf(); 0 until the long chain has been used
  unsigned longKeySize_ = 0;

  MatchLinks links_;
};

}  // namespace zipwright::codec
