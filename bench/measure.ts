// Runs the contestants of a row in turns, each round in a process of its own.

import { spawnSync } from 'node:child_process';
import { closeSync, mkdirSync, openSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { Build } from './builds';
import type { ChildReport } from './child';
import type { Data } from './data';
import type { Command, Contestant, Job, Result, Row } from './row';
import { ROOT, shell, sizeOf } from './system';

export interface Measurement {
  results: Result[];
  /** Why a contestant has no result, by its name. */
  failures: Map<string, string>;
  /** The row's first contestant on the earlier build, or why that failed, as it does when the feature is newer. */
  earlier: Result | string | undefined;
}

/** Who is measured. */
export interface Lineup {
  current: Build;
  earlier: Build | undefined;
  hasPeers: boolean;
}

interface Runner {
  contestant: Contestant;
  build: Build;
  rounds: Result[];
  failure?: string;
}

const TIMEOUT_SECONDS = 1800;

/** Installs it on first use. */
function nodeOf(major: number): string {
  return shell(
    'source "$1/scripts/setup.sh"; use_official_node "$2" >&2; command -v node',
    ROOT,
    `${major}`,
  ).trim();
}

function commandOf(row: Row, contestant: Contestant, job: Job): ReturnType<Command['command']> {
  if ('command' in contestant) return contestant.command(job);
  const child = join(__dirname, 'child.js');
  const node = contestant.node === undefined ? process.execPath : nodeOf(contestant.node);
  return { argv: [node, child, row.name, contestant.name, job.input, job.output] };
}

function runOnce(row: Row, { contestant, build }: Runner, job: Job): Result {
  const { argv, cwd, stdout } = commandOf(row, contestant, job);
  const peakFile = `${job.output}.peak`;
  const sink = stdout === undefined ? 'pipe' : openSync(stdout, 'w');
  const timed = ['-f', '%M', '-o', peakFile, 'timeout', '--foreground', `${TIMEOUT_SECONDS}`, ...argv];
  const start = performance.now();
  const run = spawnSync('time', timed, {
    cwd,
    stdio: ['ignore', sink, 'pipe'],
    // Either would add to the start of every Node process.
    env: { ...process.env, ...build.env, NODE_OPTIONS: '', NODE_EXTRA_CA_CERTS: undefined },
    encoding: 'utf8',
  });
  const processMs = performance.now() - start;
  if (sink !== 'pipe') closeSync(sink);
  if (run.error) throw new Error(`GNU time could not be run: ${run.error.message}`);
  if (run.status !== 0) throw new Error(`exit status ${run.status ?? run.signal}\n${run.stderr}`);

  const report = 'prepare' in contestant ? (JSON.parse(run.stdout) as ChildReport) : undefined;
  return {
    name: contestant.name,
    callMs: report?.callMs,
    processMs: processMs - (report?.harnessMs ?? 0),
    peakBytes: report?.peakBytes ?? Number(readFileSync(peakFile, 'utf8')) * 1024,
    outputBytes: sizeOf(job.output),
    figures: report?.figures ?? {},
  };
}

function median(values: number[]): number {
  const sorted = values.toSorted((left, right) => left - right);
  const middle = sorted.slice((sorted.length - 1) >> 1, (sorted.length >> 1) + 1);
  return middle.reduce((sum, value) => sum + value) / middle.length;
}

function summarize(first: Result, rounds: Result[]): Result {
  const typical = (pick: (round: Result) => number | undefined): number =>
    median(rounds.map((round) => pick(round) ?? Number.NaN));
  const labels = Object.keys(first.figures);
  return {
    name: first.name,
    callMs: first.callMs === undefined ? undefined : typical((round) => round.callMs),
    processMs: typical((round) => round.processMs),
    peakBytes: Math.max(...rounds.map((round) => round.peakBytes)),
    outputBytes: typical((round) => round.outputBytes),
    figures: Object.fromEntries(labels.map((label) => [label, typical((round) => round.figures[label])])),
  };
}

export async function measure(
  row: Row,
  data: Data,
  roundCount: number,
  lineup: Lineup,
): Promise<Measurement> {
  const scratch = join(data.folder, 'scratch');
  const contestants = lineup.hasPeers ? row.contestants : row.contestants.slice(0, 1);
  const current = contestants.map(
    (contestant): Runner => ({ contestant, build: lineup.current, rounds: [] }),
  );
  const earlier = lineup.earlier && {
    ...(current[0] as Runner),
    build: lineup.earlier,
    rounds: [] as Result[],
  };
  const runners = earlier ? [...current, earlier] : current;
  for (let round = 0; round < roundCount; round++) {
    // Each round starts one further along, so that nobody always follows the same neighbour.
    const shift = round % runners.length;
    for (const runner of [...runners.slice(shift), ...runners.slice(0, shift)]) {
      if (runner.failure !== undefined) continue;
      const { contestant } = runner;
      mkdirSync(scratch);
      try {
        // Info-ZIP and 7-Zip would add an extension to a name that has none.
        const job = {
          input: await (contestant.input ?? row.input)(data),
          output: join(scratch, 'output.out'),
        };
        // What the previous contestant left unwritten must not be charged to this one.
        spawnSync('sync', ['-f', scratch]);
        const result = runOnce(row, runner, job);
        if (round === 0) (contestant.verify ?? row.verify)(job, data);
        runner.rounds.push(result);
      } catch (error) {
        runner.failure = (error as Error).message.trim();
      }
      rmSync(scratch, { recursive: true });
      // Lets a signal be handled.
      await setImmediate();
    }
  }
  const resultOf = ({ rounds }: Runner): Result => summarize(rounds[0] as Result, rounds);
  return {
    results: current.filter(({ failure }) => failure === undefined).map(resultOf),
    failures: new Map(
      current.flatMap(({ contestant, failure }) =>
        failure === undefined ? [] : [[contestant.name, failure]],
      ),
    ),
    earlier: earlier && (earlier.failure ?? { ...resultOf(earlier), name: earlier.build.name }),
  };
}
