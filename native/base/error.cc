#include "base/error.h"

#include <array>
#include <cstdio>
#include <new>
#include <system_error>

namespace zipwright {
namespace {

Error describeCurrent() {
  try {
    throw;
  } catch (const Error& error) {
    return error;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::system_error& error) {
    return {"EAGAIN", std::string("the system refused a thread: ") + error.what()};
  } catch (const std::exception& error) {
    return {code::kInvalid, error.what()};
  }
}

}  // namespace

Error Error::current() {
  try {
    return describeCurrent();
  } catch (const std::bad_alloc&) {
    // Both texts fit inside a std::string, so this allocates nothing.
    return {"ENOMEM", "out of memory"};
  }
}

void fail(std::string_view code, std::string message) { throw Error(code, std::move(message)); }

std::string hex32(unsigned value) {
  std::array<char, 9> digits{};
  std::snprintf(digits.data(), digits.size(), "%08X", value);
  return digits.data();
}

}  // namespace zipwright
