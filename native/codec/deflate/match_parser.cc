#include "codec/deflate/match_parser.h"

#include "codec/bit_io.h"
#include "codec/deflate/simd.h"

namespace zipwright::codec {
namespace {

using simd::Comparison;

constexpr unsigned kMostImprovements = 4;
// Beyond this, the distance of a 3-byte match costs more than its literals.
constexpr unsigned kFarthest3ByteMatch = 4096;
// Scores are in quarters of a bit. Starting a match one byte later costs a literal.
constexpr unsigned kBit = 4;
constexpr unsigned kSkipCost = 6 * kBit;
constexpr unsigned kOrdinarySavingPerByte = 4 * kBit;
// Indexed by Comparison::firstTwo(): how many literals come before the match begins, and the score for that.
constexpr std::array<uint8_t, 4> kSkipped = {2, 2, 1, 0};
constexpr std::array<unsigned, 4> kStartScores = {0, 0, kSkipCost, 2 * kSkipCost};

// A link that is out of reach becomes the previous byte, which is always safe to compare with.
// Arithmetic, since compilers turn a condition here into a branch that cannot be predicted.
inline unsigned reachableOrOne(unsigned distance, unsigned reach) {
  return 1 + ((distance - 1) & (0U - static_cast<unsigned>(distance - 1 < reach)));
}

// One more for each extra bit that a distance does not need.
inline unsigned nearness(unsigned distance) { return static_cast<unsigned>(std::countl_zero(distance)); }

struct Match {
  unsigned skipped;  // bytes before it begins
  unsigned length;
  unsigned distance;
};

template <Search kSearch, bool kHasAvx2>
class Parser {
 public:
  Parser(ByteView input, MatchLinks& links, const ParsePlan& plan)
      : input_(input), links_(links), plan_(plan) {}

  ZIPWRIGHT_INLINE ParseCursor parse(ParseCursor cursor, size_t end) const {
    const uint8_t* const input = input_.data();
    auto [at, out] = cursor;
    if (at == 0) *out++ = Token::literal(input[at++]);
    unsigned lastDistance = 1;
    while (at < end) {
      const auto reach = static_cast<unsigned>(std::min<size_t>(at, plan_.window));
      Match match{};
      if constexpr (kWith6ByteChain) {
        const unsigned nearest = nearestAt(at, reach);
        if (beginsAlike<kNearestLink>(at, nearest)) match = firstMatch(at, reach, nearest);
      } else {
        match = firstMatch(at, reach, reachableOrOne(links_.noteTokenStart(at), reach), lastDistance);
      }
      if (match.length == 0 || (!uses4ByteLinks(kSearch) && match.length < plan_.shortest)) {
        if (kSearch == Search::From3Bytes && put3ByteMatch(at, reach, out)) continue;
        *out++ = Token::literal(input[at++]);
        continue;
      }
      for (unsigned round = 0;
           round < kMostImprovements && match.length < plan_.longest && improve(at, reach, match); ++round) {
        out[0] = Token::literal(input[at]);
        out[1] = Token::literal(input[at + 1]);
        out += match.skipped;
        at += match.skipped;
      }
      if (at + match.length > input_.size()) [[unlikely]]
        return {input_.size(), finishInPadding(out, at, match)};
      // A link that was lost to a collision, or never made, finds a match some bytes after its start.
      while (out > cursor.out && canStartEarlier(at, out[-1], match)) [[unlikely]] {
        --out;
        --at;
        match.length = std::min(match.length + 1, plan_.longest);
      }
      lastDistance = match.distance;
      *out++ = Token::match(match.length, match.distance);
      at += match.length;
    }
    return {at, out};
  }

 private:
  static constexpr bool kWithLongChain = usesLongChain(kSearch);
  static constexpr bool kWith6ByteChain = kSearch != Search::LongKeyOnly;
  static constexpr unsigned kNearestLink = kSearch == Search::From6Bytes ? 6 : 4;

  unsigned nearestAt(size_t at, unsigned reach) const {
    return reachableOrOne(uses4ByteLinks(kSearch) ? links_.distanceOf4(at) : links_.distanceOf6(at), reach);
  }

  template <unsigned kBytes>
  bool beginsAlike(size_t at, unsigned distance) const {
    using Word = std::conditional_t<kBytes <= 4, uint32_t, uint64_t>;
    const uint8_t* const here = input_.data() + at;
    return (loadWord<Word>(here) ^ loadWord<Word>(here - distance)) << 8 * (sizeof(Word) - kBytes) == 0;
  }

  bool canStartEarlier(size_t at, Token previous, Match match) const {
    if (at <= match.distance) return false;
    const uint8_t* const source = input_.data() + at - match.distance;
    return previous == Token::literal(source[-1]);
  }

  // Writes no match if a longer one begins at the next byte.
  bool put3ByteMatch(size_t& at, unsigned reach, Token*& out) const {
    const unsigned distance = reachableOrOne(links_.distanceOf3(at), std::min(reach, kFarthest3ByteMatch));
    if (!beginsAlike<kMinMatch>(at, distance) || at + kMinMatch > input_.size()) return false;
    if (beginsAlike<4>(at + 1, nearestAt(at + 1, reach))) return false;
    *out++ = Token::match(kMinMatch, distance);
    at += kMinMatch;
    return true;
  }

  // Calls `consider` with each distance along a chain. `consider` returns how far that match reaches.
  template <typename Consider>
  ZIPWRIGHT_INLINE void follow(const Chain& chain, size_t from, unsigned depth, unsigned reach,
                               Consider consider) const {
    auto place = static_cast<uint16_t>(from);
    for (unsigned step = 0; step < depth; ++step) {
      place = chain[place];
      const unsigned distance = distanceTo(from, place);
      if (distance - 1 >= reach) break;
      const unsigned end = consider(distance);
      if (kWithLongChain && end == plan_.longest) break;
    }
  }

  template <typename... Distances>
  ZIPWRIGHT_INLINE Match firstMatch(size_t at, unsigned reach, Distances... likely) const {
    const uint8_t* const here = input_.data() + at;
    // Longer ranks higher, then nearer.
    unsigned best = 0;
    const auto consider = [&](unsigned distance) {
      const unsigned length = simd::matchLength<kHasAvx2>(
          here, here - distance, Comparison::of<kHasAvx2>(here, here - distance), plan_.longest);
      best = std::max(best, length << 16 | (0xFFFF - distance));
      return length;
    };
    (consider(likely), ...);
    if constexpr (kWithLongChain) {
      if (best >> 16 < plan_.longest)
        follow(links_.longChain(), at, plan_.longDepth.fromStart, reach, consider);
    }
    if (kWith6ByteChain && (!kWithLongChain || best >> 16 < plan_.longKeySize)) {
      follow(links_.chainOf6(), at, plan_.depth.fromStart + (kNearestLink == 6 ? 1 : 0), reach, consider);
    }
    return {0, best >> 16, 0xFFFF - (best & 0xFFFF)};
  }

  // Looks for a better match that starts at `at` or within two bytes of it. True if it replaced `match`.
  ZIPWRIGHT_INLINE bool improve(size_t at, unsigned reach, Match& match) const {
    const uint8_t* const here = input_.data() + at;
    const unsigned saving = kWithLongChain ? plan_.savingPerByte : kOrdinarySavingPerByte;
    // A rank packs the score above the distance, so the best is found without a branch.
    const auto rank = [&](unsigned end, unsigned firstTwo, unsigned distance) {
      return (saving * end + kStartScores[firstTwo] + kBit * nearness(distance)) << 16 | distance;
    };
    unsigned best = 0;
    const auto consider = [&](unsigned distance) {
      const Comparison same = Comparison::of<kHasAvx2>(here, here - distance);
      const unsigned end =
          simd::matchLength<kHasAvx2>(here, here - distance, same.withFirstTwoEqual(), plan_.longest);
      best = std::max(best, rank(end, same.firstTwo(), distance));
      return end;
    };

    if (kWithLongChain && match.length + 1 >= plan_.longKeySize) {
      const size_t tail = at + match.length + 1 - plan_.longKeySize;
      follow(links_.longChain(), tail, plan_.longDepth.fromEnd, reach, consider);
    } else if (!kWith6ByteChain) {
      // A match shorter than the long key may overlap the start of a long one.
      follow(links_.longChain(), at + 2, 1, reach, consider);
    } else {
      consider(nearestAt(at + 1, reach));
      follow(links_.chainOf6(), at + std::max(match.length, 5U) - 4, plan_.depth.fromEnd, reach, consider);
    }
    if (best <= (rank(match.length, 3, match.distance) | 0xFFFF)) return false;
    const unsigned distance = best & 0xFFFF;
    const Comparison same = Comparison::of<kHasAvx2>(here, here - distance);
    const unsigned skipped = kSkipped[same.firstTwo()];
    const Match found = {
        skipped,
        simd::matchLength<kHasAvx2>(here, here - distance, same.withFirstTwoEqual(), plan_.longest) - skipped,
        distance};
    if (found.length < kMinMatch) return false;
    match = found;
    return true;
  }

  // The last match ran on into the padding, and may even begin there.
  Token* finishInPadding(Token* out, size_t at, Match match) const {
    const size_t size = input_.size();
    if (at >= size) return out - (at - size);
    if (size - at >= kMinMatch) {
      *out = Token::match(static_cast<unsigned>(size - at), match.distance);
      return out + 1;
    }
    for (; at < size; ++at) *out++ = Token::literal(input_[at]);
    return out;
  }

  ByteView input_;
  MatchLinks& links_;
  ParsePlan plan_;
};

template <Search kSearch>
ParseCursor parseWith(ByteView input, MatchLinks& links, const ParsePlan& plan, ParseCursor cursor,
                      size_t end) {
  return runFastest([&](auto hasAvx2) {
    return Parser<kSearch, decltype(hasAvx2)::value>(input, links, plan).parse(cursor, end);
  });
}

}  // namespace

ParseCursor parseMatches(ByteView input, MatchLinks& links, const ParsePlan& plan, ParseCursor cursor,
                         size_t end) {
  // In the order of Search.
  constexpr std::array kParsers = {parseWith<Search::From3Bytes>, parseWith<Search::From4Bytes>,
                                   parseWith<Search::From6Bytes>, parseWith<Search::ShortAndLongKeys>,
                                   parseWith<Search::LongKeyOnly>};
  return kParsers.at(static_cast<size_t>(plan.search))(input, links, plan, cursor, end);
}

}  // namespace zipwright::codec
