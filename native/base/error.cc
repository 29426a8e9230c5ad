#include "base/error.h"

#include <array>
#include <cstdio>
#include <new>
#include <system_error>

namespace zipwright {

Error Error::current() {
  try {
    throw;
  } catch (const Error& error) {
    return error;
  } catch (const std::bad_alloc&) {
    return {"ENOMEM", "out of memory"};
  } catch (const std::system_error& error) {
    return {"EAGAIN", std::string("the system refused a thread: ") + error.what()};
  } catch (const std::exception& error) {
    return {code::kInvalid, error.what()};
  }
}

void fail(std::string_view code, std::string message) { throw Error(code, std::move(message)); }

std::string hex32(unsigned value) {
  std::array<char, 9> digits{};
  std::snprintf(digits.data(), digits.size(), "%08X", value);
  return digits.data();
}

}  // namespace zipwright
