#pragma once

// Turns input and its hash chains (match_links.h) into tokens.
//
// The usual hash chain is slow because it is long: nearly every step is a mispredicted branch that ends in
// a match no better than the last. Here the links ahead already exist, so a better match is looked for from
// the end of the one in hand. Anything longer must also share the bytes just past that end, so their chain
// holds few candidates and good ones. One comparison tells whether a candidate starts here or a byte or two
// later, which gives lazy matching too.

#include "codec/deflate/deflate_tokens.h"
#include "codec/deflate/match_links.h"

namespace zipwright::codec {

// How many links of a chain are followed: from the start of a match, and from its end.
struct SearchDepth {
  unsigned fromStart;
  unsigned fromEnd;
};

// Which links a parse follows, and so which must have been made.
enum class Search : uint8_t {
  From3Bytes,        // those of keys of 3, 4 and 6 bytes
  From4Bytes,        // 4 and 6
  From6Bytes,        // 6
  ShortAndLongKeys,  // 4, 6 and the long chain
  LongKeyOnly,       // the long chain, and for short matches only where earlier tokens started
};

constexpr bool usesLongChain(Search search) { return search >= Search::ShortAndLongKeys; }
constexpr bool uses4ByteLinks(Search search) {
  return search != Search::From6Bytes && search != Search::LongKeyOnly;
}

// How to parse some kilobytes of input.
struct ParsePlan {
  unsigned window;
  unsigned longest;
  Search search;
  unsigned shortest;  // the shortest match taken by the searches without 4-byte links
  SearchDepth depth;
  unsigned longKeySize;
  SearchDepth longDepth;
  unsigned savingPerByte;  // what one more matched byte saves, in quarters of a bit
};

struct ParseCursor {
  size_t at;
  Token* out;
};

// How far past its end a parse may follow links, and how many tokens it may write beyond one a byte.
constexpr size_t kParseLookAhead = 288;
constexpr size_t kParseOverrun = 16;

// Parses until `end` is reached or passed, but not past the input's size. Readable padding follows that.
ParseCursor parseMatches(ByteView input, MatchLinks& links, const ParsePlan& plan, ParseCursor cursor,
                         size_t end);

}  // namespace zipwright::codec
