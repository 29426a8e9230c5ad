// The jobs of ts/seam/extract.ts.

#include "base/tables.h"
#include "binding/extract_records.h"
#include "binding/zip_records.h"
#include "jobs/find_locked.h"

namespace zipwright::binding {
namespace {

using Items = std::vector<jobs::UnzipItem>;

Items unpack(ListIn<UnzipItem>& list, Items items = {}) {
  reserveOwnMappingIfLarge(items, items.size());
  while (!list.atEnd()) items.push_back(toItem(list.next()));
  return items;
}

Items takeAll(UnzipItems& items) {
  return unpack(items.last, items.earlier ? std::move(**items.earlier) : Items());
}

std::shared_ptr<Items> holdItems(HoldItemsParams& params, os::Control& /*control*/) {
  return std::make_shared<Items>(takeAll(params.items));
}

NativeReport unzip(UnzipParams& params, os::Control& control) {
  return describe(jobs::unzip(requestOf(params.plan, true), control));
}

NativeReport verifyItems(VerifyItemsParams& params, os::Control& control) {
  return describe(jobs::testItems(unpack(params.items), params.password, control, params.keepGoing));
}

std::vector<uint64_t> findLocked(FindLockedParams& params, os::Control& control) {
  return jobs::findLocked(unpack(params.items), params.password, params.isThorough, control);
}

std::shared_ptr<jobs::UnzipSession> openUnzip(OpenUnzipParams& params, os::Control& control) {
  return std::make_shared<jobs::UnzipSession>(requestOf(params.plan, false), control);
}

void stepUnzip(const StepUnzipParams& params, os::Control& control) {
  params.session->extract(params.first, params.count, params.password, control, params.window);
}

void readLocalHeader(const ReadLocalHeaderParams& params, os::Control& /*control*/) {
  params.session->readLocalHeaders(params.index, 1, *params.window);
}

bool writeUnzip(const WriteUnzipParams& params, os::Control& control) {
  return params.session->write(params.index, params.bytes.view, params.isLast, control);
}

void failUnzip(const FailUnzipParams& params, os::Control& control) {
  params.session->giveUp(params.index, Error(params.code, params.message), control);
}

NativeReport finishUnzip(const FinishUnzipParams& params, os::Control& control) {
  return describe(params.session->finish(control));
}

bool isWorthCheckingFirst(const IsWorthCheckingFirstParams& params, os::Control& /*control*/) {
  return jobs::isWorthCheckingFirst(params.path, params.directory);
}

OpenUntarResult openUntar(const OpenUntarParams& params, os::Control& /*control*/) {
  const auto session = std::make_shared<jobs::UntarSession>(params.request);
  return {session, session->scanner().fileSize()};
}

StepUntarResult stepUntar(const StepUntarParams& params, os::Control& control) {
  jobs::UntarSession& session = *params.session;
  tar::Scanner& scanner = session.scanner();
  if (params.input) scanner.feed(*params.input, params.inputEnded);
  const bool hasMore = session.step(params.verdicts, params.spareBytes, control);
  StepUntarResult result{{hasMore, scanner.bytesRead(), scanner.bytesDecoded(), scanner.historySize()}};
  for (const tar::Part& part : session.block().parts) {
    if (!part.entry) continue;
    result.entries.push_back(*part.entry);
    if (!params.wantsMetadata) result.entries.back().metadata.reset();
  }
  return result;
}

ScanTarResult scanTar(const ScanTarParams& params, os::Control& control) {
  tar::Scanner& scanner = params.session->scanner();
  if (params.input) scanner.feed(*params.input, params.inputEnded);
  tar::Block block;
  const bool hasMore = scanner.scan(block, control.threads());
  if (!hasMore) scanner.checkFailure();
  return {{hasMore, scanner.bytesRead(), scanner.bytesDecoded(), scanner.historySize()},
          std::move(block.bytes),
          std::move(block.parts)};
}

void rewindUntar(const RewindUntarParams& params, os::Control& /*control*/) { params.session->rewind(); }

NativeReport finishUntar(const FinishUntarParams& params, os::Control& control) {
  return describe(params.session->finish(control));
}

}  // namespace

NativeReport describe(extract::Report report) {
  NativeReport described{.files = report.files,
                         .directories = report.directories,
                         .bytes = report.bytes,
                         .warnings = std::move(report.warnings)};
  for (extract::Remark& skipped : report.skipped) described.skipped.add(std::move(skipped));
  return described;
}

jobs::UnzipRequest requestOf(UnzipPlan& plan, bool hasBytesAtHand) {
  return {plan.directory, plan.options, plan.password, takeAll(plan.items), hasBytesAtHand};
}

}  // namespace zipwright::binding

#include "generated/extract_table.h"
