#include "codec/deflate/match_finder.h"

#include <cstring>

namespace zipwright::codec {
namespace {

constexpr size_t kPadding = kParseLookAhead + MatchLinks::kOverread + 32;
// Each step is tuned by what the last one found. Steps start short and double, so that this helps short
// input.
constexpr size_t kFirstStep = kKiB;

struct Effort {
  // Along the 6-byte chain, in ordinary data and in repetitive data.
  SearchDepth ordinary;
  SearchDepth repetitive;
  SearchDepth ofLongChain;
};

// Only Deflate64 comes here below level 4, where a still shallower search would be no quicker.
constexpr int kShallowestLevel = 4;
constexpr std::array<Effort, 6> kEfforts = {{{{0, 1}, {0, 1}, {1, 1}},
                                             {{1, 1}, {1, 1}, {1, 1}},
                                             {{2, 3}, {3, 6}, {3, 11}},
                                             {{6, 10}, {8, 16}, {8, 16}},
                                             {{16, 32}, {16, 32}, {16, 32}},
                                             {{64, 128}, {64, 128}, {64, 128}}}};

// With fewer distinct bytes, literals get shorter codes, and a match must be longer to save anything.
unsigned shortestWorthwhile(ByteView part) {
  // Input this short is likely to get the fixed codes, where every literal takes 8 or 9 bits.
  if (part.size() < 256) return kMinMatch;
  std::array<uint8_t, 256> seen{};
  const size_t stride = part.size() < 4 * kKiB ? 3 : 7;
  for (size_t at = 0; at < part.size(); at += stride) seen[part[at]] = 1;
  unsigned kinds = 0;
  for (const uint8_t mark : seen) kinds += mark;
  if (kinds > 96 || seen[0] != 0) return kMinMatch;
  return kinds > 24 ? 4 : kinds > 8 ? 6 : 7;
}

// A 3-byte match saves only a few bits, so looking for them is worth the time only where they are common.
bool haveEnough3ByteMatches(std::span<const Token> tokens, size_t size) {
  constexpr size_t kBytesPerMatch = 64;
  uint32_t matches = 0;
  for (const Token token : tokens) matches += token.head() == Token::kFirstMatchHead ? 1 : 0;
  return matches * kBytesPerMatch >= size;
}

// The mean, over all the bytes, of the length of the match that each lies in.
unsigned typicalLengthOf(std::span<const Token> tokens, size_t size) {
  uint32_t squares = 0;
  for (const Token token : tokens) squares += token.length() * token.length();
  return static_cast<unsigned>(squares / size);
}

// How many bytes the long chain should hash: as many as most matches exceed. A change means building the
// chain for the whole window again, so the size in use is kept while it is nearly right.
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
  longest_ = variant == DeflateVariant::Deflate ? kMaxMatch : kMaxMatch - 1;
  resume3BytesAt_ = 0;
  // The window must hold some input before a search can show a gain, and a step must be long enough
  // to measure it on.
  trialOfLongChain_ = SearchTrial(std::max(3 * kPartSize, start_ + kPartSize));
  trialOfShortKeys_ = trialOfLongChain_;
  trialOf4Bytes_ = SearchTrial(start_ + kPartSize);
  typicalLength_ = 0;
  longKeySize_ = 12;
  links_.begin(padded_.data(), size_);
}

Token* MatchFinder::parsePart(Token* out) {
  // A short remainder joins the part before it.
  const auto endOf = [&](size_t size, size_t limit) {
    return limit - position_ <= size + size / 2 ? limit : position_ + size;
  };
  const Token* const first = out;
  const size_t end = endOf(kPartSize, size_);
  shortest_ = shortestWorthwhile(text().subspan(position_, end - position_));
  while (position_ < end) out = parseStep(out, endOf(std::clamp(position(), kFirstStep, kPartSize), end));
  for (int step = 0; step < 3 && position_ < size_ && out < first + kFewestTokensPerPart; ++step) {
    out = parseStep(out, endOf(kPartSize, size_));
  }
  return out;
}

Token* MatchFinder::parseStep(Token* out, size_t end) {
  // Input this short is never parsed both ways, so it must be more clearly repetitive to get the long chain.
  const unsigned leastPercent = size_ < 4 * kPartSize && shortest_ <= 4 ? 75 : 55;
  bool isRepetitive = trialOfLongChain_.thoroughWon() || isDue(trialOfLongChain_);
  // The measure needs the 6-byte chain. While that is not built, parseRepetitive() notices a change of data.
  if (isRepetitive && trialOfShortKeys_.thoroughWon()) {
    links_.link6Bytes(windowStart(), end + kParseLookAhead);
    isRepetitive = links_.repetitivePercent(position_, end) >= leastPercent;
  }
  const ParseCursor cursor = isRepetitive ? parseRepetitive(out, end) : parseOrdinary(out, end);
  position_ = cursor.at;
  const bool endsInRepeat =
      cursor.out - out >= 2 && cursor.out[-1] == cursor.out[-2] && cursor.out[-1].length() == longest_;
  return endsInRepeat ? continueRepeat(cursor.out, cursor.out[-1]) : cursor.out;
}

ParseCursor MatchFinder::parseRepetitive(Token* out, size_t end) {
  const bool withShortKeys = trialOfShortKeys_.thoroughWon();
  ParseCursor cursor{};
  if (withShortKeys && isDue(trialOfLongChain_)) {
    // The long chain gains nothing where every match soon ends at a unique field, as in most logs.
    cursor = parseBothWays(trialOfLongChain_, {Search::ShortAndLongKeys, Search::From4Bytes, 30}, out, end);
  } else if (isDue(trialOfShortKeys_)) {
    cursor = parseBothWays(trialOfShortKeys_, {Search::ShortAndLongKeys, Search::LongKeyOnly, 30}, out, end);
  } else {
    cursor = parse(withShortKeys ? Search::ShortAndLongKeys : Search::LongKeyOnly, out, end);
  }
  const unsigned length = typicalLengthOf({out, cursor.out}, cursor.at - position_);
  if (!withShortKeys && 3 * length < 2 * typicalLength_) {
    // Matches have become much shorter, so the short keys are needed again.
    trialOfShortKeys_ = SearchTrial(position_ + 2 * kPartSize);
    cursor = parse(Search::ShortAndLongKeys, out, end);
  }
  typicalLength_ = typicalLength_ == 0 ? length : (typicalLength_ + length) / 2;
  longKeySize_ = keySizeFor(typicalLength_, longKeySize_);
  return cursor;
}

ParseCursor MatchFinder::parseOrdinary(Token* out, size_t end) {
  if (shortest_ == kMinMatch && position_ >= resume3BytesAt_) {
    const ParseCursor cursor = parse(Search::From3Bytes, out, end);
    const size_t size = cursor.at - position_;
    if (cursor.at < size_ && !haveEnough3ByteMatches({out, cursor.out}, size))
      resume3BytesAt_ = position_ + 8 * size;
    return cursor;
  }
  if (shortest_ == kMinMatch) return parse(Search::From4Bytes, out, end);
  // Where literals are cheap, matches of 4 or 5 bytes may save nothing.
  if (isDue(trialOf4Bytes_))
    return parseBothWays(trialOf4Bytes_, {Search::From4Bytes, Search::From6Bytes, 4}, out, end);
  return parse(trialOf4Bytes_.thoroughWon() ? Search::From4Bytes : Search::From6Bytes, out, end);
}

// Parsing both ways is worth its time only if enough input is left to use the better search on.
bool MatchFinder::isDue(const SearchTrial& trial) const {
  return trial.isDue(position_) && size_ - position_ >= 4 * kPartSize;
}

// Records which search did better. The one that won last time runs second, so its tokens are those kept.
ParseCursor MatchFinder::parseBothWays(SearchTrial& trial, SearchPair searches, Token* out, size_t end) {
  ParseCursor cursor{};
  const auto costOf = [&](Search search) {
    cursor = parse(search, out, end);
    const SymbolCounts counts({out, cursor.out});
    return (counts.estimatedBits() + counts.extraBits()) * kPartSize / (cursor.at - position_);
  };
  uint64_t quick = trial.thoroughWon() ? costOf(searches.quick) : 0;
  const uint64_t thorough = costOf(searches.thorough);
  if (!trial.thoroughWon()) quick = costOf(searches.quick);
  trial.record(position_, 1000 * thorough <= (1000 - searches.leastGain) * quick);
  return cursor;
}

ParseCursor MatchFinder::parse(Search search, Token* out, size_t end) {
  const size_t linkEnd = end + kParseLookAhead;
  if (search == Search::From3Bytes) links_.link3Bytes(position_, end);
  if (uses4ByteLinks(search)) links_.link4Bytes(windowStart(), linkEnd);
  if (usesLongChain(search)) links_.linkLong(longKeySize_, windowStart(), linkEnd);
  if (search == Search::LongKeyOnly) {
    links_.beginTokenStarts();
  } else {
    links_.link6Bytes(windowStart(), linkEnd);
  }
  const Effort& effort = kEfforts.at(std::max(level_ - kShallowestLevel, 0));
  ParsePlan plan{.window = window_,
                 .longest = longest_,
                 .search = search,
                 .shortest = std::max(shortest_, 4U),
                 .depth = usesLongChain(search) ? effort.repetitive : effort.ordinary,
                 .longKeySize = longKeySize_,
                 // Longer matches are fewer, so more can be spent on each.
                 .longDepth = {effort.ofLongChain.fromStart * std::max(longKeySize_, 10U) / 10,
                               effort.ofLongChain.fromEnd},
                 .savingPerByte = 1 + 64 / longKeySize_};
  return parseMatches(text(), links_, plan, {position_, out}, end);
}

// While the input goes on repeating at one distance, writes matches of the greatest length with no search.
// Only the last period of the repeat is then linked, since it holds every string that the rest does.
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
