#pragma once

#include <cstdint>
#include <ctime>

namespace zipwright::os {

// The cores that this process may use, after affinity masks and container quotas.
unsigned usableCores();

// The system's code page for text, or 65001 (UTF-8) where it has none.
unsigned ansiCodePage();

// Keeps this library mapped until the process ends, since pool threads outlive whoever loaded it.
void pinLibrary();

// Rereads the time zone, which a program may change while it runs.
void refreshTimeZone();
std::tm toCalendar(int64_t unixSeconds, bool utc);
int64_t fromLocalCalendar(std::tm time);

}  // namespace zipwright::os
