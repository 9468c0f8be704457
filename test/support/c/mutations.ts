import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readProgram } from '../../../src/frontend/c/index.js';
import { readVerilog } from '../../../src/frontend/verilog/index.js';
import { InputError } from '../../../src/source/diagnostics.js';
import { Random } from '../random.js';
import { sourceOfSeed } from './gcc.js';

const WORDS =
  `( ) [ ] { } ; , . -> * & # ## ? : = ... " ' /* \\ @ 0 -1 1.5 4294967296 struct union enum typedef extern static const void
  unsigned char sizeof goto case default break return if else for while switch par wait notify event behavior bit in main free
  malloc assert next_cycle() NULL #define #if #endif #include __CPROVER_bitvector WAITFOR CBMC_bound`.split(/\s+/);
const SAMPLES = [['fifo.c', 'fifo.v'], ['fifo-driver.c', 'fifo.v'], ['mailbox.sc'], ['sha256-check.c', 'sha256.v']];

function mutated(text: string, random: Random) {
  const parts = text.match(/\w+|\s+|[^]/g)!;
  for (let count = random.between(1, 3); count > 0; count--) {
    const at = random.below(parts.length);
    const isName = (part) => /^[A-Za-z_]/.test(part);
    const [kind, other] = [
      random.below(8),
      random.pick(parts.filter((part) => isName(part) === isName(parts[at] ?? ''))),
    ];
    if (kind === 0) parts.length = at + 1;
    else if (kind === 1) parts.splice(at, random.between(1, 6), ' ');
    else if (kind === 2) parts.splice(at, 0, ` ${random.pick(WORDS)} `);
    else if (kind === 3) parts.splice(at, 0, ...parts.slice(at, at + random.between(1, 20)));
    else parts[at] = other ?? '';
  }
  return parts.join('');
}

/** Reads a damaged sample or random program: `model`, `error`, or what went wrong. `folder` holds the samples. */
export function readMutant(seed: number, folder: string) {
  const random = new Random(seed);
  const [name, design] = random.chance(0.4) ? ['random.c', 'top.v'] : random.pick(SAMPLES);
  const textOf = (file) => readFileSync(join(folder, file), 'utf8');
  const text = mutated(name === 'random.c' ? sourceOfSeed(seed % 50) : textOf(name), random);
  const sources = { [name]: text, 'top.v': 'module top(input [63:0] in0, in1, expected); endmodule' };
  const options = { sources, bound: name.startsWith('sha') || random.chance(0.3) ? 3 : undefined };
  const ignore = () => undefined;
  try {
    readProgram(
      [name],
      options,
      ignore,
      design ? () => readVerilog([design in sources ? design : join(folder, design)], options, ignore) : undefined,
    );
    return { outcome: 'model', text };
  } catch (error) {
    const isClear =
      error instanceof InputError && (error.diagnostics[0].position || /no function 'main'/.test(error.message));
    return { outcome: isClear ? 'error' : `seed ${seed}: ${(error as Error).stack}`, text };
  }
}
