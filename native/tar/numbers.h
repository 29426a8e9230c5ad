#pragma once

#include <optional>

#include "base/bytes.h"

namespace zipwright::tar {

// Both give nothing for what is not a number.
std::optional<int64_t> parseDigits(std::string_view text, int base);
// A header's field: octal, or GNU's binary form.
std::optional<int64_t> parseNumber(ByteView field);

}  // namespace zipwright::tar
