import { getOrMake } from '../../../base/maps.js';
import { isConstant, type Term } from '../../../ir/terms/term.js';
import { variablesOf } from '../../../ir/terms/traverse.js';
import { read } from '../bind/expressions.js';
import { delayAt, type Process, type Variable } from '../design/tree.js';
import { wordsOf } from '../design/types.js';
import { assign } from '../execute/assignments.js';
import { Machine, type UnknownSource } from '../execute/machine.js';
import { addressWidth, applyWrite, type MemoryWrite } from '../execute/memory-log.js';
import { overlap, readPieces, within, type Piece, type Span } from '../execute/pieces.js';
import { run } from '../execute/run.js';
import type { Lowering } from './lowering.js';
import { UNSET } from './words.js';

interface Values {
  readonly pieces: Map<Variable, readonly Piece[]>;
  readonly writes: Map<Variable, readonly MemoryWrite[]>;
}

/** The values that declarations and `initial` blocks give, run in that order as one program. */
export class Initials {
  /** The inputs that stand for an `x` which the source spells out as an initial value. */
  readonly spelledUnknowns = new Set<Term>();
  private declared: Values = { pieces: new Map(), writes: new Map() };
  private final = this.declared;
  /** The arbitrary values that the program started from. */
  private readonly starts = new Map<Variable, Term>();

  constructor(private readonly lowering: Lowering) {}

  run(variables: readonly Variable[], processes: readonly Process[]): void {
    const { lowering } = this;
    const initialized = variables
      .filter(
        ({ initial, isSynthesised }) => initial && !(isSynthesised && lowering.design.isSimulationOnly(initial.at)),
      )
      .sort((first, second) => first.at - second.at);
    const writtenBy = ({ footprint }: Process): Variable[] => [...footprint.blocking, ...footprint.nonblocking];
    const written = new Set(
      [...initialized, ...processes.flatMap(writtenBy)].filter((variable) => !lowering.continuous.has(variable)),
    );
    const ordinary = lowering.host({ initial: true });
    /** What the block that is running has assigned after a delay. */
    const late = new Set<Variable>();
    // After a delay, what anything else assigns no longer has its initial value.
    const hasMovedOn = (variable: Variable): boolean =>
      machine.delay !== undefined &&
      !lowering.options.asYosys &&
      (lowering.nets.writers.has(variable) || (variable.unmodelled !== undefined && !late.has(variable)));
    const isAtStart = (variable: Variable): boolean =>
      written.has(variable) && !machine.sampling && !hasMovedOn(variable);
    const machine: Machine = new Machine({
      ...ordinary,
      isCut: (variable) => (hasMovedOn(variable) && !variable.isLoopIndex) || (ordinary.isCut?.(variable) ?? false),
      late: lowering.options.asYosys
        ? undefined
        : (variable, delay) => {
            if (variable.automatic || variable.isLoopIndex) return;
            variable.unmodelled = delayAt(delay);
            late.add(variable);
          },
      read: (variable, span, at) =>
        isAtStart(variable)
          ? within(lowering.terms, this.start(variable), { low: 0, width: variable.type.width }, span)
          : ordinary.read(variable, span, at),
      memory: (variable) =>
        ordinary.memory(variable) && (isAtStart(variable) ? this.start(variable) : ordinary.memory(variable)),
    });
    lowering.logs.set(machine.log, { initial: true });
    const snapshot = (): Values => ({
      pieces: new Map([...machine.results()].map(([variable, pieces]) => [variable, [...pieces]])),
      writes: new Map([...machine.memories].map(([variable, log]) => [variable, [...log.blocking, ...log.pending]])),
    });
    for (const variable of initialized) {
      const { at, type, initial } = variable;
      lowering.attempt(at, () =>
        assign(machine, { kind: 'assignment', type, at, target: read(variable, at), value: initial! }),
      );
    }
    this.declared = snapshot();
    // Blocks that only look come last, and so see what the others have set.
    const isObserver = (process: Process): boolean =>
      process.footprint.checks.length > 0 && writtenBy(process).every(({ at }) => at > process.at);
    for (const process of [...processes.filter((each) => !isObserver(each)), ...processes.filter(isObserver)]) {
      machine.delay = undefined;
      late.clear();
      lowering.attempt(process.at, () => run(machine, process.body));
      lowering.reporter.throwIfFailed();
    }
    this.final = snapshot();
    const values = [
      ...[...this.final.pieces.values()].flat().map(({ term }) => term),
      ...[...this.final.writes.values()]
        .flat()
        .flatMap((write) => (write.address ? write.pieces.map(({ term }) => term) : write.whole)),
    ];
    for (const variable of variablesOf(values))
      if (lowering.spelledUnknowns.has(variable)) this.spelledUnknowns.add(variable);
  }

  /** The value of some bits in step 0, unless nothing sets any of them. */
  valueOf(variable: Variable, span: Span, { pieces: all } = this.final): Term | undefined {
    const { terms, draft } = this.lowering;
    const pieces = all.get(variable);
    const start = this.starts.get(variable);
    if (!pieces && !start) return undefined;
    let open = 0;
    const value = readPieces(terms, pieces ?? [], span, (part) => {
      open += part.width;
      return start
        ? within(terms, start, { low: 0, width: start.width }, part)
        : draft.unknown('$initial', part, unset(variable));
    });
    return start || open < span.width || pieces!.some((piece) => overlap(piece, span)) ? value : undefined;
  }

  declaredValueOf(variable: Variable, span: Span): Term | undefined {
    return variable.initial && this.valueOf(variable, span, this.declared);
  }

  declaredMemoryOf(variable: Variable): Term | undefined {
    return variable.initial && this.memoryOf(variable, this.declared);
  }

  /** A memory that is filled word by word becomes its commonest word everywhere, and then the exceptions. */
  memoryOf(variable: Variable, { writes: all } = this.final): Term | undefined {
    const { terms } = this.lowering;
    const writes = all.get(variable) ?? [];
    if (writes.length === 0) return this.starts.get(variable);
    const { word, count } = wordsOf(variable.type);
    let base = this.start(variable);
    const words = new Map<Term, Term>();
    let position = 0;
    for (; position < writes.length; position++) {
      const write = writes[position];
      if (write.guard !== terms.true || (write.address && !isConstant(write.address))) break;
      if (!write.address) {
        base = write.whole;
        words.clear();
      } else {
        const before = (part: Span): Term =>
          within(
            terms,
            words.get(write.address) ?? terms.read(base, write.address),
            { low: 0, width: word.width },
            part,
          );
        words.set(write.address, readPieces(terms, write.pieces, { low: 0, width: word.width }, before)!);
      }
    }
    if (words.size === count) base = terms.fill(addressWidth(variable.type), commonest([...words.values()]));
    const exceptions = [...words].filter(([, value]) => base.operator !== 'fill' || value !== base.operands[0]);
    const filled = exceptions.reduce((memory, [address, value]) => terms.write(memory, address, value), base);
    return writes.slice(position).reduce((memory, write) => applyWrite(terms, memory, write), filled);
  }

  private start(variable: Variable): Term {
    const { draft, nets } = this.lowering;
    return getOrMake(this.starts, variable, () => {
      const sort = nets.memory(variable)?.value ?? { width: variable.type.width, indexWidth: 0 };
      return draft.unknown(`$initial(${variable.path.join('.')})`, sort, unset(variable));
    });
  }
}

const unset = ({ path, at }: Variable): UnknownSource => ({ at, message: `'${path.join('.')}' ${UNSET}` });

function commonest(values: readonly Term[]): Term {
  const counts = new Map<Term, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, each) => (each[1] > best[1] ? each : best))[0];
}
