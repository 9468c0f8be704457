// Compiles random programs with GCC, and runs their Models on the same inputs. Inputs come from a design, so the front
// end must build the logic for all of them. Every third program is read under a bound.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readProgram } from '../../../src/frontend/c/index.js';
import { readVerilog } from '../../../src/frontend/verilog/index.js';
import { systemOf, type Model } from '../../../src/ir/model.js';
import { Simulator } from '../../../src/simulate/simulator.js';
import { randomValue } from '../random-terms.js';
import { Random } from '../random.js';
import { PREAMBLE, randomProgram } from './random-program.js';

const RUNS = 4;
const MAX_STEPS = 3000;
const DESIGN = 'module top(input [63:0] in0, in1, expected); endmodule';
const HARNESS = `${PREAMBLE}
extern const uint64_t in0, in1, expected;
#define report(value) assert(value == expected)
`;

/** For each cycle of one run: `in0`, `in1` and the hash that GCC's program reports. */
type Run = bigint[][];

/** The sanitizers make sure that the programs are free of undefined behaviour. */
function runNatively(seeds: number[], programs: string[]): Run[][] {
  const folder = mkdtempSync(join(tmpdir(), 'rtlprove-gcc-'));
  const calls = seeds.map((seed) => `for (int run = 0; run < ${RUNS}; run++) start(p${seed}_main, ${seed}, run);`);
  const source = `${PREAMBLE}
    #include <stdio.h>
    #include <sys/wait.h>
    #include <unistd.h>
    static uint64_t in0, in1, noise;
    static uint64_t draw(void) {
      noise = noise * 6364136223846793005u + 1442695040888963407u;
      uint64_t word = noise ^ noise >> 29;
      return noise >> 62 == 0 ? word >> 61 : noise >> 60 == 4 ? -(word >> 62) : word;
    }
    static void next_cycle(void) { in0 = draw(); in1 = draw(); }
    static void report(uint64_t value) { printf("%lu %lu %lu,", in0, in1, value); }
    static void start(int (*program)(void), int seed, int run) {
      int status;
      if (fork() == 0) { noise = 977 * seed + run; next_cycle(); program(); puts(""); fflush(stdout); _exit(0); }
      wait(&status);
      if (status != 0) { fprintf(stderr, "seed %d is undefined\\n", seed); exit(1); }
    }
    ${programs.map((program, index) => program.replaceAll('@', `p${seeds[index]}_`)).join('\n')}
    int main(void) { ${calls.join('\n')} }`;
  try {
    writeFileSync(join(folder, 'all.c'), source);
    const flags = [
      '-w',
      '-Wno-packed-bitfield-compat',
      '-Wno-psabi',
      '-fsanitize=undefined,address',
      '-fno-sanitize-recover',
    ];
    execFileSync('gcc', [...flags, 'all.c', '-o', 'all'], { cwd: folder });
    const lines = execFileSync(join(folder, 'all'), {
      encoding: 'utf8',
      env: { ASAN_OPTIONS: 'detect_leaks=0' },
    }).split('\n');
    const runs = lines.map((line) =>
      line
        .split(',')
        .slice(0, -1)
        .map((cycle) => cycle.split(' ').map(BigInt)),
    );
    return seeds.map((_, index) => runs.slice(index * RUNS, (index + 1) * RUNS));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The names of the properties that fail along a run. What the program leaves open is random. */
function failuresOf(model: Model, run: Run, random: Random) {
  const simulator = new Simulator(model);
  const failures = new Set<string>();
  for (let cycle = 0; cycle < run.length && simulator.step < MAX_STEPS;) {
    const choices = model.inputs.map((input) => {
      const [, name, when = cycle] = /^top\.(\w+)(?:@(\d+))?$/.exec(input.name) ?? [];
      return [input, run[when]?.[['in0', 'in1', 'expected'].indexOf(name)] ?? randomValue(random, input)] as const;
    });
    simulator.advance(new Map(choices));
    if (!simulator.meets(systemOf(model).constraints)) break;
    for (const { name, target } of model.properties)
      if (simulator.holds(target)) failures.add(`${name} in cycle ${cycle}`);
    if (!model.program?.cycleEnd || simulator.holds(model.program?.cycleEnd)) cycle++;
  }
  return [...failures];
}

export const sourceOfSeed = (seed: number) => HARNESS + randomProgram(new Random(seed)).replaceAll('@', '');

function differenceOf(seed: number, runs: Run[], tally: Record<string, number>) {
  const bound = seed % 3 === 0 ? Math.max(...runs.map((run) => run.length)) : undefined;
  const options = { sources: { 'top.v': DESIGN, 'model.c': sourceOfSeed(seed) }, bound };
  const ignore = () => undefined;
  const model = readProgram(['model.c'], options, ignore, () => readVerilog(['top.v'], options, ignore));
  tally[model.program?.cycleEnd ? 'with cut loops' : bound === undefined ? 'as state machines' : 'unrolled']++;
  const random = new Random(seed);
  for (const run of runs) {
    const [failure] = failuresOf(model, run, random);
    if (failure) return `${failure} fails, where GCC's results are given`;
    // The last report must be reached and compared, or the run above has shown nothing.
    const last = run.length - 1;
    const wrong = failuresOf(model, run.with(last, run[last].with(2, run[last][2] ^ 1n)), random);
    if (wrong.join() !== `tick.assert_1 in cycle ${last}`) return `a wrong last result gives [${wrong}]`;
  }
  return undefined;
}

export function compareWithGcc(firstSeed: number, count: number) {
  const seeds = Array.from({ length: count }, (_, index) => firstSeed + index);
  const runs = runNatively(
    seeds,
    seeds.map((seed) => randomProgram(new Random(seed))),
  );
  const tally = { 'as state machines': 0, 'with cut loops': 0, unrolled: 0 };
  const differences = seeds.flatMap((seed, index) => {
    try {
      const difference = differenceOf(seed, runs[index], tally);
      return difference ? `seed ${seed}: ${difference}` : [];
    } catch (error) {
      return `seed ${seed}: ${(error as Error).stack}`;
    }
  });
  return { differences, tally };
}
