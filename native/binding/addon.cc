// The addon's exports, as ts/binding.ts types them.

#include <napi.h>

#include "binding/background_job.h"
#include "codec/crc32.h"
#include "generated/all_jobs.h"
#include "os/system.h"

namespace zipwright::binding {
namespace {

// One for each JavaScript thread that loads the addon.
struct Instance {
  JobTable jobs = allJobs();
  Napi::FunctionReference jobClass;
  std::shared_ptr<Inbox> inbox;  // made for the first background job
};

Instance& instanceOf(const Napi::CallbackInfo& call) { return *call.Env().GetInstanceData<Instance>(); }

const std::shared_ptr<Inbox>& inboxOf(const Napi::CallbackInfo& call) {
  std::shared_ptr<Inbox>& inbox = instanceOf(call).inbox;
  if (!inbox) inbox = Inbox::open(call.Env());
  return inbox;
}

// Running out of memory for the parameters gives a job that fails.
Work prepare(const Napi::CallbackInfo& call, Buffers buffers) {
  try {
    const Job job = instanceOf(call).jobs.at(call[0].As<Napi::String>());
    return [run = job.run, params = paramsOf(call[1], job.borrowsInput ? buffers : Buffers::Copy)](
               os::Control& control) { return run(params, control); };
  } catch (const std::bad_alloc&) {
    return [](os::Control&) -> PackedResult { throw std::bad_alloc(); };
  }
}

Napi::Value runJob(const Napi::CallbackInfo& call) {
  os::Control control(os::Threads(call[2].As<Napi::Number>().Uint32Value()));
  return toJs(call.Env(), perform(prepare(call, Buffers::Borrow), control));
}

Napi::Value startJob(const Napi::CallbackInfo& call) {
  Work work = prepare(call, Buffers::Copy);
  const StartOptions options{
      call[2].As<Napi::Number>(), static_cast<os::JobKind>(call[3].As<Napi::Number>().Uint32Value()),
      call[4].As<Napi::Boolean>(), call[5].As<Napi::Boolean>(), call[6].As<Napi::Number>()};
  const Napi::Object job = instanceOf(call).jobClass.New({});
  BackgroundJob::Unwrap(job)->start(std::move(work), options, call[7], inboxOf(call));
  return job;
}

void waitForNews(const Napi::CallbackInfo& call) { inboxOf(call)->wait(call[0].As<Napi::Number>()); }

void release(const Napi::CallbackInfo& call) { releaseHandle(call.Env(), handleOf(call[0])); }

Napi::Value crc32(const Napi::CallbackInfo& call) {
  return Napi::Number::New(call.Env(), codec::crc32(bytesOf(call[0]), call[1].As<Napi::Number>()));
}

Napi::Value usableCores(const Napi::CallbackInfo& call) {
  return Napi::Number::New(call.Env(), os::Threads(0).count());
}

Napi::Value ansiCodePage(const Napi::CallbackInfo& call) {
  return Napi::Number::New(call.Env(), os::ansiCodePage());
}

Napi::Object features(Napi::Env env) {
  Napi::Object held = Napi::Object::New(env);
  held.Set("libdeflate", ZIPWRIGHT_WITH_LIBDEFLATE != 0);
  held.Set("bzip2", ZIPWRIGHT_WITH_BZIP2 != 0);
  held.Set("lzma", ZIPWRIGHT_WITH_LZMA != 0);
  held.Set("zstd", ZIPWRIGHT_WITH_ZSTD != 0);
  return held;
}

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  auto instance = std::make_unique<Instance>();
  instance->jobClass = Napi::Persistent(BackgroundJob::define(env));
  env.SetInstanceData(instance.release());

  exports.Set("seamFingerprint", kSeamFingerprint);
  exports.Set("features", features(env));
  exports.Set("usableCores", Napi::Function::New<usableCores>(env));
  exports.Set("ansiCodePage", Napi::Function::New<ansiCodePage>(env));
  exports.Set("runJob", Napi::Function::New<runJob>(env));
  exports.Set("startJob", Napi::Function::New<startJob>(env));
  exports.Set("waitForNews", Napi::Function::New<waitForNews>(env));
  exports.Set("release", Napi::Function::New<release>(env));
  exports.Set("crc32", Napi::Function::New<crc32>(env));
  return exports;
}

}  // namespace

NODE_API_MODULE(zipwright, initialize)

}  // namespace zipwright::binding
