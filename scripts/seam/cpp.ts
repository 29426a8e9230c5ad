// Emits the C++ side: structs, the order of their fields, and the table of jobs.

import type { Type } from '../../ts/seam/description';
import { type Area, capitalized, homeOf, NOTICE } from './areas';

export const fileStem = (area: string): string => area.replaceAll('-', '_');

function cppType(type: Type): string {
  const { shape, cpp } = type;
  if (cpp) return cpp;
  if (!('of' in shape)) return homeOf(type).name;
  const holders = { optional: 'std::optional', array: 'std::vector', listIn: 'ListIn', listOut: 'ListOut' };
  return shape.kind === 'defaulted' ? cppType(shape.of) : `${holders[shape.kind]}<${cppType(shape.of)}>`;
}

function emitType(type: Type): string[] {
  const { shape } = type;
  const name = cppType(type);
  if (shape.kind === 'variant')
    return [`using ${name} = std::variant<${Object.values(shape.alternatives).map(cppType).join(', ')}>;`];
  if (shape.kind === 'choice') {
    const all = Object.values(shape.enumerators).map((enumerator) => `${name}::${enumerator}`);
    return [
      ...all.map((enumerator, index) => `static_assert(static_cast<int>(${enumerator}) == ${index});`),
      '// An enumerator that is not described fails this switch.',
      `inline void checkDescribed(${name} value) { switch (value) { ${all.map((one) => `case ${one}:`).join(' ')} break; } }`,
    ];
  }
  const fields = Object.entries(shape.kind === 'record' ? shape.fields : {});
  const struct = [`struct ${name} {`, ...fields.map(([key, field]) => `  ${cppType(field)} ${key}{};`), '};'];
  return [
    ...(type.cpp ? [] : struct),
    `void visitFields([[maybe_unused]] auto& io, [[maybe_unused]] ${name}& value) {`,
    ...fields.map(([key, field]) => {
      const method = field.shape.kind === 'defaulted' ? 'fieldIfGiven' : 'field';
      return `  io.template ${method}<${cppType(field)}>(value.${field.member ?? key});`;
    }),
    '}',
  ];
}

function header(includes: string[], body: string[]): string {
  const lines = [NOTICE, '#pragma once', ...includes.map((file) => `#include "${file}"`)];
  return [
    ...lines,
    '// NOLINTBEGIN',
    'namespace zipwright::binding {',
    ...body,
    '}',
    '// NOLINTEND',
    '',
  ].join('\n');
}

export function emitTypes({ headers, uses, types }: Area): string {
  const used = [...uses].map((area) => `generated/${fileStem(area)}.h`);
  return header(['binding/job_table.h', ...headers, ...used], types.flatMap(emitType));
}

/** Included at the end of the area's source, where its functions are known. */
export function emitTable({ name, jobs }: Area): string {
  const rows = jobs.map(
    (job) =>
      `  jobs["${job.name}"] = {runPacked<${cppType(job.params)}, ${job.result ? cppType(job.result) : 'void'}, ${job.name}>, ${job.borrowsInput}};`,
  );
  return header([], [`void add${capitalized(name)}Jobs(JobTable& jobs) {`, ...rows, '}']);
}

export function emitAllJobs(areas: Area[], fingerprint: string): string {
  const adders = areas.map(({ name }) => `add${capitalized(name)}Jobs`);
  return header(
    ['binding/job_table.h'],
    [
      `constexpr const char* kSeamFingerprint = "${fingerprint}";`,
      ...adders.map((adder) => `void ${adder}(JobTable& jobs);`),
      `inline JobTable allJobs() { JobTable jobs; ${adders.map((adder) => `${adder}(jobs);`).join(' ')} return jobs; }`,
    ],
  );
}
