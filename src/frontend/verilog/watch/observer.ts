import { groupBy } from '../../../base/maps.js';
import type { Model } from '../../../ir/model.js';
import type { Term } from '../../../ir/terms/term.js';
import { variablesOf } from '../../../ir/terms/traverse.js';
import type { Diagnostic } from '../../../source/diagnostics.js';
import { nameOf, type Design, type Variable } from '../design/tree.js';
import { readVerilog, type VerilogOptions } from '../index.js';
import { once } from '../lower/draft.js';
import type { Lowering } from '../lower/lowering.js';
import type { Loop, Resolver } from '../lower/resolver.js';
import type { Word } from '../lower/words.js';
import { circuitOf } from './circuit.js';
import { Hazards } from './hazards.js';
import { statesOf } from './machines.js';
import type { Branch, Hazard, Observations, Site, StateMachine, Stored, Unknown } from './observations.js';
import { Outline, type Arm } from './outline.js';
import { paddedVariables } from './padding.js';

/** As `readVerilog`, and with all that the automatic checks need to know. */
export function observeVerilog(
  files: Parameters<typeof readVerilog>[0],
  options: VerilogOptions,
  warn: (diagnostic: Diagnostic) => void,
  findsOverflow = false,
): { model: Model; observations: Observations } {
  let observations: Observations | undefined;
  const model = readVerilog(files, options, warn, (lowering, design) => {
    const outline = new Outline(design);
    const hazards = new Hazards(lowering, outline, findsOverflow);
    return {
      probes: (tick) => hazards.probes(tick),
      unknown: (origin, value) => hazards.unknown(origin, value),
      latch: (process, word, holds) => hazards.latch(process, word, holds),
      clash: (clash) => hazards.clash(clash),
      mismatch: (...args) => hazards.mismatch(...args),
      finish: (resolver) =>
        (observations = new Resolution(lowering, design, outline, hazards, resolver).observations()),
    };
  });
  return { model, observations: observations! };
}

/** Turns what was collected in terms of the draft into observations of the Model. */
class Resolution {
  private readonly texts = new Map<string, string>();

  constructor(
    private readonly lowering: Lowering,
    private readonly design: Design,
    private readonly outline: Outline,
    private readonly collected: Hazards,
    private readonly resolver: Resolver,
  ) {}

  private readonly resolve = (term: Term): Term => this.resolver.resolve(term);

  observations(): Observations {
    const stored = this.stored();
    const circuit = circuitOf(this.lowering, this.resolver, (...site) => this.site(...site));
    const hazards = this.hazards();
    const loops = [...this.resolver.loops.values()];
    return {
      circuit,
      undriven: this.undriven(),
      loopCuts: loops.map(({ cut, value }) => ({ cut, value: value! })),
      hazards: [...hazards, ...this.loops(loops)],
      unknowns: this.unknowns(),
      branches: this.branches(),
      stored: [...stored.values()],
      machines: [...stored].flatMap(([variable, register]) => this.machine(variable, register) ?? []),
      isMulticlock: this.lowering.timing.multi,
      texts: this.texts,
    };
  }

  private site(scope: readonly string[], subject: string, at: number): Site {
    const { map } = this.lowering.reporter;
    this.texts.set(map.file(at).name, map.file(at).text);
    return { scope, subject, location: map.position(at), offset: at };
  }

  private wordsOf(variable: Variable): Word[] {
    const { nets } = this.lowering;
    return variable.automatic || nets.memory(variable)
      ? []
      : nets.wordsIn(variable, { low: 0, width: variable.type.width });
  }

  private readonly valueOf = (variable: Variable): Term | undefined =>
    variable.type.packed && !variable.automatic ? this.resolve(this.wordsOf(variable)[0].value) : undefined;

  private readonly padded = once(() => paddedVariables(this.outline));

  /** All that a port, a register or a memory depends on. A latch outside it is a temporary that nothing reads. */
  private readonly used = once(() => {
    const { nets } = this.lowering;
    return this.lowering.draft.coneOf(
      this.design.variables.flatMap((variable) => [
        ...(nets.memory(variable) ? [nets.memory(variable)!.value] : []),
        ...this.wordsOf(variable).flatMap(({ isRegister, value }) => (isRegister || variable.direction ? value : [])),
      ]),
    );
  });

  private hazards(): Hazard[] {
    const { all, unknowns } = this.collected;
    return all
      .filter(({ kind, words }) => kind !== 'latch' || words.some(({ value }) => this.used().has(value)))
      .map(({ kind, scope, subject, at, occurs, origin, changing, detail }) => ({
        ...this.site(scope, subject, at),
        kind,
        occurs: this.resolve(occurs),
        changing: changing && this.resolve(changing),
        detail,
        yields: origin && (unknowns.get(origin) ?? []).map(this.resolve),
        deadEnds: origin && this.deadEnds(this.outline.places.get(origin)!.target),
      }));
  }

  /** The bits of one vector that each go round make one finding. */
  private loops(loops: readonly Loop[]): Hazard[] {
    const occurs = this.resolve(this.lowering.outOfReset);
    return [...groupBy(loops, ({ source }) => source)].map(([source, [{ path }]]) => ({
      ...this.site(source?.path.slice(0, -1) ?? this.design.tops, source ? nameOf(source) : 'clock', source?.at ?? 0),
      kind: 'loop',
      occurs,
      detail: path,
    }));
  }

  private undriven(): Unknown[] {
    return [...groupBy([...this.lowering.undriven], ([, variable]) => variable)].map(([variable, parts]) => ({
      ...this.site(variable.path.slice(0, -1), nameOf(variable), variable.at),
      values: parts.map(([value]) => this.resolve(value)),
    }));
  }

  private deadEnds(target: Variable | undefined): Term[] {
    const values = target ? this.wordsOf(target).map(({ value }) => value) : [];
    return values.some((value) => this.used().has(value)) ? [] : values.map(this.resolve);
  }

  private unknowns(): Unknown[] {
    return [...this.collected.unknowns].flatMap(([origin, values]) => {
      const { scope, target } = this.outline.places.get(origin)!;
      if (origin.kind !== 'constant') return [];
      return {
        ...this.site(scope, target ? nameOf(target) : 'condition', origin.at),
        values: values.map(this.resolve),
      };
    });
  }

  private branches(): Branch[] {
    const branches = new Map<Arm | undefined, Branch>();
    for (const arm of [...this.outline.arms.values()].flat()) {
      const { statement, place, subject, at, source, isDefensive, labels } = arm;
      const run = this.collected.runs.get(arm);
      if (!run) continue;
      let tested = statement.kind === 'case' ? statement.subject : undefined;
      while (tested?.kind === 'conversion') tested = tested.operand;
      const term = tested?.kind === 'variable' ? this.valueOf(tested.variable) : undefined;
      const values = labels.flatMap(([label, end]) =>
        label.kind === 'constant' && !end && !label.logic.unknown ? label.logic.value : [],
      );
      branches.set(arm, {
        ...this.site(place.scope, subject, at),
        parent: branches.get(place.arm),
        taken: this.resolve(run.taken),
        hit: this.resolve(run.hit),
        source,
        isDefensive,
        match: term && values.length > 0 && values.length === labels.length ? { subject: term, values } : undefined,
      });
    }
    return [...branches.values()];
  }

  private stored(): Map<Variable, Stored> {
    const stored = new Map<Variable, Stored>();
    for (const variable of this.design.variables) {
      const { path, direction, at, isLoopIndex, indexed } = variable;
      const words = this.wordsOf(variable);
      const registers = words.filter(({ isRegister }) => isRegister);
      const isOutput = direction === 'output' && path.length === 2;
      if (isLoopIndex || words.length === 0 || (registers.length === 0 && !isOutput)) continue;
      const source = this.outline.sourceOf(variable);
      if (registers.length > 0)
        source.states = registers.flatMap(({ held, name }) =>
          variablesOf([this.resolve(held())]).filter((each) => each.name === name || each.name.startsWith(`${name}[`)),
        );
      stored.set(variable, {
        ...this.site(path.slice(0, -1), nameOf(variable), at),
        values: words.map(({ value }) => this.resolve(value)),
        source,
        isMemory: indexed !== undefined,
        isPadded: this.padded().has(variable),
      });
    }
    return stored;
  }

  private machine(variable: Variable, register: Stored): StateMachine | undefined {
    const found = variable.type.packed && register.source.states && statesOf(variable, this.outline, this.valueOf);
    if (!found) return undefined;
    const states = [...found].map(([value, { name = String(value), at, isAssigned }]) => ({
      name,
      value,
      isAssigned,
      location: this.site([], name, at).location,
    }));
    return { register, states: states.sort((left, right) => Number(left.value - right.value)) };
  }
}
