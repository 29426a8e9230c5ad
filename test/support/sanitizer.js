// scripts/sanitize.sh loads this into each Node process. Other programs must not inherit the sanitizer's
// runtime, and other Node processes must.

delete process.env.LD_PRELOAD;
process.execPath = process.env.ZIPWRIGHT_LAUNCHER;
