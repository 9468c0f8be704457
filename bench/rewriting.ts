// The gates that rewriting leaves, beside ABC's `dc2`, on AIGER files. PEER_BIN names the folder of yosys-abc.
//   node bench/run.mjs bench/rewriting.ts FILE...
import { execFileSync } from 'node:child_process';
import { basename, join } from 'node:path';
import { readAiger } from '../src/frontend/aiger/index.js';
import { BlastedSystem } from '../src/ir/blast/blasted-system.js';
import { type Circuit } from '../src/ir/aig/circuit.js';
import { finish } from '../src/base/work.js';
import { printHeader, printRow, timed } from './support.js';
import { rewrite } from '../src/transform/rewriting/index.js';
import { systemOf } from '../src/ir/model.js';

const gatesOf = ({ aig, inputs, latches }: Circuit): number => aig.size - 1 - inputs.length - latches.length;

printHeader('Design', 'Gates', 'Rewritten', 'Seconds', '`dc2`', 'Seconds', 'Ratio');
for (const file of process.argv.slice(2)) {
  const model = readAiger(file);
  const circuit = finish(new BlastedSystem(systemOf(model), false).blast(model.properties.map(({ target }) => target)));
  const { result, seconds } = timed(Infinity, rewrite(circuit));
  const output = execFileSync(
    join(process.env.PEER_BIN ?? '', 'yosys-abc'),
    ['-c', `&read ${file}; &put; time -c; dc2; time; print_stats`],
    { encoding: 'utf8' },
  );
  const [theirs, theirSeconds] = [/and = *(\d+)/, /elapse: ([\d.]+)/].map((pattern) =>
    Number(pattern.exec(output)![1]),
  );
  const ours = gatesOf(result!.circuit);
  printRow(
    basename(file),
    gatesOf(circuit),
    ours,
    seconds.toFixed(2),
    theirs,
    theirSeconds,
    (ours / theirs).toFixed(2),
  );
}
