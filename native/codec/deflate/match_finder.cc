#include "codec/deflate/match_finder.h"

#include <cstring>

#include "codec/deflate/deflate_census.h"

namespace zipwright::codec {
namespace {

constexpr size_t kPadding = kParseLookAhead + MatchLinks::kOverread + 32;
// Steps start short and double, so that short input too is mostly parsed with something learnt.
constexpr size_t kFirstStep = kKiB;

struct Effort {
  SearchDepth ordinary;
  // Where the 6-byte chain is crowded: along it, and along the long chain.
  SearchDepth crowded;
  SearchDepth ofLongChain;
};

constexpr std::array<Effort, 10> kEfforts = {{{},
                                              {{0, 0}, {0, 0}, {1, 0}},
                                              {{0, 1}, {0, 1}, {1, 1}},
                                              {{1, 1}, {1, 1}, {1, 1}},
                                              {{1, 2}, {1, 2}, {2, 2}},
                                              {{1, 3}, {2, 4}, {2, 4}},
                                              {{2, 3}, {3, 6}, {3, 11}},
                                              {{6, 10}, {8, 16}, {8, 16}},
                                              {{16, 32}, {16, 32}, {16, 32}},
                                              {{64, 128}, {64, 128}, {64, 128}}}};

// The fewer kinds of byte there are, the cheaper literals come, and the longer a match must be to pay.
unsigned shortestWorthwhile(ByteView stretch) {
  // So little is likely to be written in the fixed codes, where every literal is dear.
  if (stretch.size() < 256) return kMinMatch;
  std::array<uint8_t, 256> seen{};
  const size_t stride = stretch.size() < 4 * kKiB ? 3 : 7;
  for (size_t at = 0; at < stretch.size(); at += stride) seen[stretch[at]] = 1;
  unsigned kinds = 0;
  for (const uint8_t mark : seen) kinds += mark;
  if (kinds > 96 || seen[0] != 0) return kMinMatch;
  return kinds > 24 ? 4 : kinds > 8 ? 6 : 7;
}

// A triple saves a few bits, so rare ones do not pay for the time of linking them.
bool haveEnoughTriples(std::span<const Token> tokens, size_t size) {
  constexpr size_t kBytesPerTriple = 64;
  uint32_t triples = 0;
  for (const Token token : tokens) triples += token.head() == Token::kFirstMatchHead ? 1 : 0;
  return triples * kBytesPerTriple >= size;
}

// The mean, over all the bytes, of the length of the match that each lies in.
unsigned typicalLengthOf(std::span<const Token> tokens, size_t size) {
  uint32_t squares = 0;
  for (const Token token : tokens) squares += token.length() * token.length();
  return static_cast<unsigned>(squares / size);
}

// The longest key that most matches still cover. A change means linking the window again, so the key in
// use is kept while it is nearly right.
unsigned keySizeFor(unsigned typicalLength, unsigned inUse) {
  constexpr unsigned kShortestKey = 8;
  const unsigned wanted =
      std::clamp<unsigned>(typicalLength * 66 / 100, kShortestKey, MatchLinks::kLongestKey);
  return 5 * wanted >= 4 * inUse && 4 * wanted <= 5 * inUse ? inUse : wanted;
}

}  // namespace

void MatchFinder::begin(ByteView history, ByteView input, DeflateVariant variant, int level) {
  start_ = history.size();
  size_ = start_ + input.size();
  padded_.clear();
  padded_.reserve(size_ + kPadding);
  padded_.append(history);
  padded_.append(input);
  std::memset(padded_.extend(kPadding).data(), 0, kPadding);
  position_ = start_;
  level_ = level;
  window_ = static_cast<unsigned>(std::min<size_t>(windowSizeOf(variant), 0xFFFF));
  // The two variants read the symbol for 258 differently, so Deflate64 does without it.
  longest_ = variant == DeflateVariant::Deflate ? 258 : 257;
  triplesResume_ = 0;
  // The window must hold some input before a search can show a gain, and a step must be long enough
  // to measure it on.
  longChain_ = Trial(std::max(3 * kStretchSize, start_ + kStretchSize));
  shortLinks_ = longChain_;
  quads_ = Trial(start_ + kStretchSize);
  typicalLength_ = 0;
  longKeySize_ = 12;
  links_.begin(padded_.data(), size_);
}

Token* MatchFinder::parseStretch(Token* out) {
  // A short remainder joins the part before it.
  const auto endOf = [&](size_t size, size_t limit) {
    return limit - position_ <= size + size / 2 ? limit : position_ + size;
  };
  const Token* const first = out;
  const size_t end = endOf(kStretchSize, size_);
  shortest_ = shortestWorthwhile(text().subspan(position_, end - position_));
  while (position_ < end) out = parseStep(out, endOf(std::clamp(position(), kFirstStep, kStretchSize), end));
  for (int step = 0; step < 3 && position_ < size_ && out < first + kFewestTokensPerStretch; ++step) {
    out = parseStep(out, endOf(kStretchSize, size_));
  }
  return out;
}

Token* MatchFinder::parseStep(Token* out, size_t end) {
  // Until a trial can vouch for the long chain, it takes plainer signs.
  const unsigned crowdedPercent = size_ < 4 * kStretchSize && shortest_ <= 4 ? 75 : 55;
  bool isCrowded = longChain_.pays() || isDue(longChain_);
  // Without short links crowding cannot be measured, but then parseCrowded() watches for its end.
  if (isCrowded && shortLinks_.pays()) {
    links_.linkSixes(windowStart(), end + kParseLookAhead);
    isCrowded = links_.crowding(position_, end) >= crowdedPercent;
  }
  const ParseCursor cursor = isCrowded ? parseCrowded(out, end) : parseOrdinary(out, end);
  position_ = cursor.at;
  const bool endsInRepeat =
      cursor.out - out >= 2 && cursor.out[-1] == cursor.out[-2] && cursor.out[-1].length() == longest_;
  return endsInRepeat ? continueRepeat(cursor.out, cursor.out[-1]) : cursor.out;
}

ParseCursor MatchFinder::parseCrowded(Token* out, size_t end) {
  const bool withShortLinks = shortLinks_.pays();
  ParseCursor cursor{};
  if (withShortLinks && isDue(longChain_)) {
    // Where matches are cut short by what never repeats, as in most logs, it finds nothing more.
    cursor = parseOnTrial(longChain_, {Search::QuadsAndLong, Search::FromQuads, 30}, out, end);
  } else if (isDue(shortLinks_)) {
    cursor = parseOnTrial(shortLinks_, {Search::QuadsAndLong, Search::StopsAndLong, 30}, out, end);
  } else {
    cursor = parse(withShortLinks ? Search::QuadsAndLong : Search::StopsAndLong, out, end);
  }
  const unsigned length = typicalLengthOf({out, cursor.out}, cursor.at - position_);
  if (!withShortLinks && 3 * length < 2 * typicalLength_) {
    // The data has changed.
    shortLinks_ = Trial(position_ + 2 * kStretchSize);
    cursor = parse(Search::QuadsAndLong, out, end);
  }
  typicalLength_ = typicalLength_ == 0 ? length : (typicalLength_ + length) / 2;
  longKeySize_ = keySizeFor(typicalLength_, longKeySize_);
  return cursor;
}

ParseCursor MatchFinder::parseOrdinary(Token* out, size_t end) {
  if (shortest_ == kMinMatch && position_ >= triplesResume_) {
    const ParseCursor cursor = parse(Search::FromTriples, out, end);
    const size_t size = cursor.at - position_;
    if (cursor.at < size_ && !haveEnoughTriples({out, cursor.out}, size))
      triplesResume_ = position_ + 8 * size;
    return cursor;
  }
  if (shortest_ == kMinMatch) return parse(Search::FromQuads, out, end);
  // Where literals are cheap, matches of 4 or 5 bytes may save nothing.
  if (isDue(quads_)) return parseOnTrial(quads_, {Search::FromQuads, Search::FromSixes, 4}, out, end);
  return parse(quads_.pays() ? Search::FromQuads : Search::FromSixes, out, end);
}

// A trial is only worth holding with enough input left to use its verdict on.
bool MatchFinder::isDue(const Trial& trial) const {
  return trial.isDue(position_) && size_ - position_ >= 4 * kStretchSize;
}

// Keeps the tokens of the search that won last time.
ParseCursor MatchFinder::parseOnTrial(Trial& trial, Contest contest, Token* out, size_t end) {
  ParseCursor cursor{};
  const auto costOf = [&](Search search) {
    cursor = parse(search, out, end);
    const Census census({out, cursor.out});
    return (census.estimatedBits() + census.extraBits()) * kStretchSize / (cursor.at - position_);
  };
  uint64_t quick = trial.pays() ? costOf(contest.quick) : 0;
  const uint64_t thorough = costOf(contest.thorough);
  if (!trial.pays()) quick = costOf(contest.quick);
  trial.record(position_, 1000 * thorough <= (1000 - contest.thousandths) * quick);
  return cursor;
}

ParseCursor MatchFinder::parse(Search search, Token* out, size_t end) {
  const size_t linkEnd = end + kParseLookAhead;
  if (search == Search::FromTriples) links_.linkTriples(position_, end);
  if (usesQuads(search)) links_.linkQuads(windowStart(), linkEnd);
  if (usesLongChain(search)) links_.linkLong(longKeySize_, windowStart(), linkEnd);
  if (search == Search::StopsAndLong) {
    links_.beginStops();
  } else {
    links_.linkSixes(windowStart(), linkEnd);
  }
  const Effort& effort = kEfforts.at(level_);
  ParsePlan plan{
      .window = window_,
      .longest = longest_,
      .search = search,
      .shortest = std::max(shortest_, 4U),
      .depth = usesLongChain(search) ? effort.crowded : effort.ordinary,
      .longKeySize = longKeySize_,
      // Longer matches are fewer, so more can be spent on each.
      .longDepth = {effort.ofLongChain.first * std::max(longKeySize_, 10U) / 10, effort.ofLongChain.further},
      .byteWorth = 1 + 64 / longKeySize_};
  return parseMatches(text(), links_, plan, {position_, out}, end);
}

// While the longest match goes on at one distance there is nothing to search for. Nor need it all be linked,
// since its last period holds everything that the rest does.
Token* MatchFinder::continueRepeat(Token* out, Token repeat) {
  const Token* const limit = out + kMostRepeats;
  const size_t from = position_;
  for (; out < limit && size_ - position_ >= longest_; position_ += longest_) {
    const uint8_t* const here = padded_.data() + position_;
    if (std::memcmp(here, here - repeat.distance(), longest_) != 0) break;
    *out++ = repeat;
  }
  const size_t kept = repeat.distance() + longest_;
  if (position_ - from > kept) links_.skipTo(position_ - kept);
  return out;
}

}  // namespace zipwright::codec
