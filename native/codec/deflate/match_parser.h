#pragma once

// Turns linked input into tokens.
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
  unsigned first;
  unsigned further;
};

// Which links a parse follows, and so which must have been made.
enum class Search : uint8_t {
  FromTriples,   // those of 3, 4 and 6 bytes
  FromQuads,     // 4 and 6
  FromSixes,     // 6
  QuadsAndLong,  // 4, 6 and the long chain
  StopsAndLong,  // the long chain, and for short matches only the parse's own earlier stops
};

constexpr bool usesLongChain(Search search) { return search >= Search::QuadsAndLong; }
constexpr bool usesQuads(Search search) {
  return search != Search::FromSixes && search != Search::StopsAndLong;
}

// How to parse some kilobytes of input.
struct ParsePlan {
  unsigned window;
  unsigned longest;
  Search search;
  unsigned shortest;  // for the searches without quads
  SearchDepth depth;
  unsigned longKeySize;
  SearchDepth longDepth;
  unsigned byteWorth;  // what one more matched byte saves, in quarters of a bit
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
