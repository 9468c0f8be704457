// The SAT kernel beside CaDiCaL, which is in PEER_BIN, on the CNF of rtlprove's own BMC and induction:
//   node bench/run.mjs bench/sat.ts FOLDER [DESIGN.aig | DESIGN.btor2]...
// Each design is unrolled ever deeper until either solver needs over a second, and that formula is written to FOLDER.
// Then both solve every formula in FOLDER, and those that are still hard count.
// Times are processor seconds; rtlprove's include adding the clauses.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Aig, type Edge, negateIf } from '../src/ir/aig/aig.js';
import { type Circuit } from '../src/ir/aig/circuit.js';
import { CnfCover } from '../src/solvers/cnf/cnf-cover.js';
import { CnfEncoder } from '../src/solvers/cnf/cnf-encoder.js';
import { BlastedSystem } from '../src/ir/blast/blasted-system.js';
import { SatSolver } from '../src/solvers/sat/solver.js';
import { finish, type Work } from '../src/base/work.js';
import { printHeader, printRow, readDesign, timed } from './support.js';
import { Unroller } from '../src/ir/aig/unroller.js';
import { machineOf } from '../src/ir/aig/netlist.js';

const LIMIT_SECONDS = 20;
const HARD_SECONDS = 1;
const MAX_GATES = 600_000;

interface Run {
  readonly seconds: number;
  readonly result?: boolean;
}

/** The target in step `depth` and no earlier one, from the initial states or from any. */
function formula(circuit: Circuit, depth: number, isInitial: boolean): string {
  const aig = new Aig();
  const unroller = new Unroller(circuit.aig, machineOf(circuit), aig, { isInitial });
  const roots: Edge[] = [];
  for (let step = 0; step <= depth; step++) {
    const conditions = [...circuit.constraints, negateIf(circuit.targets[0], step < depth)];
    roots.push(aig.andAll(conditions.map((edge) => unroller.at(edge, step))));
  }
  let variables = 0;
  const lines: string[] = [];
  const addClause = (lits: readonly number[]): void =>
    void lines.push([...lits.map((lit) => (lit & 1 ? -1 : 1) * ((lit >> 1) + 1)), 0].join(' '));
  const encoder = new CnfEncoder(new CnfCover(aig), { newVariable: () => variables++, addClause });
  finish(encoder.encode(roots));
  for (const root of roots) addClause([encoder.literal(root)]);
  return `p cnf ${variables} ${lines.length}\n${lines.join('\n')}\n`;
}

function runOurs(file: string, limit: number): Run {
  const [header, ...lines] = readFileSync(file, 'latin1').trim().split('\n');
  const clauses = lines.map((line) =>
    line
      .split(' ')
      .slice(0, -1)
      .map((word) => 2 * Math.abs(+word) - (+word > 0 ? 2 : 1)),
  );
  function* solve(): Work<boolean> {
    const solver = new SatSolver();
    for (let count = Number(header.split(' ')[2]); count > 0; count--) solver.newVariable();
    for (const clause of clauses) solver.addClause(clause);
    return yield* solver.decide();
  }
  return timed(limit, solve());
}

function runCadical(file: string, limit: number): Run {
  const program = join(process.env.PEER_BIN ?? '', 'cadical');
  const { stdout, status, error } = spawnSync(program, ['-n', '-t', String(Math.ceil(limit)), file], {
    encoding: 'utf8',
  });
  if (error) throw error;
  const seconds = Number(/total process time since initialization:\s*(\S+)/.exec(stdout)?.[1] ?? limit);
  return status === 10 || status === 20 ? { seconds, result: status === 10 } : { seconds: limit };
}

const [folder, ...designs] = process.argv.slice(2);
mkdirSync(folder, { recursive: true });
for (const { name, system, target } of designs.map(readDesign)) {
  const circuit = finish(new BlastedSystem(system, true).blast([target]));
  for (const kind of ['bmc', 'induction']) {
    for (let depth = 2; depth * circuit.aig.size < MAX_GATES && depth < 1000; depth = Math.ceil(1.6 * depth)) {
      const file = join(folder, `${name}-${kind}-${depth}.cnf`);
      writeFileSync(file, formula(circuit, depth, kind === 'bmc'));
      if ([runCadical, runOurs].some((run) => run(file, 2 * HARD_SECONDS).seconds > HARD_SECONDS)) break;
      rmSync(file);
    }
  }
}

printHeader('Formula', 'Answer', 'rtlprove', 'CaDiCaL');
const totals = [0, 0];
let hard = 0;
for (const name of readdirSync(folder).filter((each) => each.endsWith('.cnf'))) {
  const runs = [runOurs, runCadical].map((run) => run(join(folder, name), LIMIT_SECONDS));
  const answers = new Set(runs.flatMap(({ result }) => (result === undefined ? [] : [result ? 'sat' : 'unsat'])));
  if (answers.size > 1) throw new Error(`the solvers disagree on ${name}`);
  if (runs.every(({ seconds }) => seconds <= HARD_SECONDS)) continue;
  hard++;
  runs.forEach(({ seconds }, index) => (totals[index] += seconds));
  printRow(name, [...answers][0] ?? 'open', ...runs.map(({ seconds }) => seconds.toFixed(2)));
}
printRow(
  `Total of ${hard}`,
  `ratio ${(totals[0] / totals[1]).toFixed(2)}`,
  ...totals.map((seconds) => seconds.toFixed(1)),
);
