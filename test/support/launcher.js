// Loaded into each Node process that a script starts, under a sanitizer or an emulator. Other Node processes
// must start the same way, and other programs must not inherit a sanitizer's runtime.

delete process.env.LD_PRELOAD;
process.execPath = process.env.ZIPWRIGHT_LAUNCHER;
