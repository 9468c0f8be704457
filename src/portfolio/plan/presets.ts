// The portfolio. Each preset is a command line that can be run alone, and has a share of the time by its weight.
import { parameters, type ParameterValues } from '../../base/parameters.js';
import type { Settings } from '../../engines/engine.js';
import { ENGINES } from '../../engines/registry.js';
import { bitCount } from '../../ir/blast/blaster.js';
import { dependencies } from '../../ir/cone.js';
import { isConstant, type Term } from '../../ir/terms/term.js';
import type { TransitionSystem } from '../../ir/transition-system.js';
import { isWide } from '../../solvers/equality/skeleton.js';
import { hasDataPath } from '../../solvers/word/data-path.js';
import type { Level } from '../messages.js';

export interface Preset {
  readonly engine: string;
  readonly level: Level;
  readonly settings: Settings;
  readonly parameters: ParameterValues;
  readonly weight: number;
  /** It takes no group whose cone is smaller, or larger. */
  readonly minSize: number;
  readonly maxSize: number;
  /** See `JobSpec`. */
  readonly confirms: boolean;
}

/** What the weights go by. */
export interface Features {
  readonly hasDataPath: boolean;
  /** It multiplies two words that are not constant, or is largely a network of exclusive ors. */
  readonly hasAlgebra: boolean;
  readonly hasWideRegisters: boolean;
  /** Some part is beyond the gates: a large memory, or a wide product. */
  readonly needsWords: boolean;
  readonly stateBits: number;
  readonly goals: number;
  readonly bound: number;
}

type Row = readonly [command: string, weight: number, sizes?: { minSize?: number; maxSize?: number }];

const LAZY_BMC = '--engine bmc --level gates --encoding lazy';

function portfolio(
  { hasDataPath, hasAlgebra, hasWideRegisters, needsWords, stateBits, goals, bound }: Features,
  { settings, favours }: Choice,
): Row[] {
  const { weights: of, presets } = parameters;
  const induction = favours === 'induction' ? of.inductionFactor : 1;
  const isSmall = stateBits <= presets.maxSimulatedBits && bound === Infinity;
  // One large memory or data path says little of most goals, where there are many.
  const few = Math.min(1, presets.fewGoals / goals);
  const search = isSmall ? of.search + of.searchFew * few : 0;
  const gates = needsWords ? 1 - few / 2 : 1;
  const words = needsWords ? 1 + of.wordsFactor * few : 1;
  const wideInvariants = isSmall ? of.invariantsSmall : of.invariantsWide;
  return [
    ['--engine bmc --level gates', (of.bmc + (isSmall ? 0 : of.bmcLarge * few)) * gates],
    [LAZY_BMC, (isSmall ? of.lazyBmcSmall : of.lazyBmc) * gates, { minSize: presets.lazyFrom }],
    ['--engine induction --level gates', (of.induction + of.inductionFew * few) * gates * induction],
    ['--engine induction --level gates --goals all', of.inductionAll * gates * induction ** 2],
    ['--engine ic3', (of.ic3 + (isSmall ? of.ic3Small * few : 0)) * gates],
    ['--engine ic3 --ic3-abstraction latches', of.ic3Latches * gates],
    ['--engine ic3 --ic3-lemmas signals', of.ic3Signals * gates],
    ['--engine ic3 --goals together', of.ic3Together * gates],
    [`--engine bdd --set bdd.maxLatches=${presets.maxBddBits}`, of.bdd, { maxSize: presets.maxBddNodes }],
    [
      '--engine invariants',
      of.invariants * words + (hasDataPath ? of.invariantsDataPath : hasWideRegisters ? wideInvariants : 0) * few,
    ],
    [
      '--engine ic3-predicate --data-path equalities',
      hasWideRegisters ? of.equalities + (hasDataPath ? of.equalitiesDataPath * few ** 2 : 0) : 0,
    ],
    ['--engine ic3-predicate --data-path gates', of.ic3Predicate * words],
    ['--engine predicate', hasWideRegisters ? of.predicate * words * few : 0],
    ['--engine hybrid', of.hybrid * words],
    ['--engine narrowing', hasWideRegisters ? of.narrowing + of.narrowingFew * few : 0],
    ['--engine induction --level words', of.wordInduction * words],
    ['--engine induction --level words --goals all', of.wordInduction * words * words * induction ** 2],
    // That solver is for two computations of the same words, as in a C model.
    ['--engine transactions', settings.solver === 'sweeping' ? of.transactions : 0],
    ['--engine equivalence', favours === 'equivalence' ? of.equivalence : hasAlgebra ? of.algebra : 0],
    ['--engine bmc --level words', of.wordBmc * words * words],
    ['--engine simulation', of.simulation + (isSmall ? of.simulationSmall : of.simulationLarge) * few],
    [
      '--engine acceleration',
      bound === Infinity ? of.acceleration + of.accelerationFew * few : 0,
      { maxSize: presets.maxAcceleratedTerms },
    ],
    ['--engine swarm', search],
    ['--engine matching', search],
  ];
}

/** For threads that have nothing else to do. Each further round has another seed. */
const SPARE: readonly string[] = [
  '--engine ic3 --ic3-abstraction none --set ic3.triesBeforeCtgs=0',
  '--engine ic3 --ic3-lemmas signals --set ic3.ctps=3',
  '--engine ic3 --ic3-abstraction latches --set ic3.triesBeforeCtgs=0',
  '--engine localization',
  '--engine interpolation',
  '--engine simulation',
];

export interface Choice {
  readonly engine: string;
  readonly settings: Settings;
  readonly parameters: ParameterValues;
  /** The assertions were written to be proved by induction, or compare two versions of a design. */
  readonly favours?: 'induction' | 'equivalence';
}

/** What the user chose applies to each preset that does not say otherwise. */
export function presetsFor(choice: Choice, features: Features): Preset[] {
  const { engine, settings } = choice;
  const levelsOf = (name: string): Level[] => {
    const levels = LEVELS.filter((level) => ENGINES[name][level]);
    // Another solver is one for words.
    const wanted =
      (settings.level ?? 'auto') !== 'auto'
        ? settings.level
        : (settings.solver ?? 'builtin') === 'builtin'
          ? undefined
          : 'words';
    return levels.length > 1 && wanted ? [wanted as Level] : levels;
  };
  const alone = (name: string, weight: number): Row[] =>
    levelsOf(name).map((level, index) => [
      `--engine ${name} --level ${level}`,
      index === 0 || features.needsWords ? weight : weight * parameters.presets.secondLevelShare,
    ]);
  const whole = parameters.weights.alone;
  const rows = engine === 'auto' ? portfolio(features, choice) : alone(engine, whole);
  // Covers and lone assertions have none to be taken with.
  if (ENGINES[engine]?.joins && ['together', 'all'].includes(settings.goals ?? ''))
    rows.push(...alone(engine, whole / 10).map(([command, weight]): Row => [`${command} --goals auto`, weight]));
  // A helper assertion may have quite another cone than those that need it.
  else if (engine === 'induction' && (settings.goals ?? 'auto') === 'auto')
    rows.push(...alone(engine, whole / 2).map(([command, weight]): Row => [`${command} --goals all`, weight]));
  const common = engine === 'auto' ? { ...choice, settings: { ...settings, goals: 'auto' } } : choice;
  let presets = rows.filter(([, weight]) => weight > 0).map((row) => presetOf(row, common));
  if (engine === 'auto')
    presets = presets.filter(({ level }) => (settings.level ?? 'auto') === 'auto' || level === settings.level);
  if (features.bound !== Infinity) {
    // Under a bound, BMC alone can always end the run.
    const { confirmingWeight, lazyFrom, secondLevelShare } = parameters.presets;
    const forms = alone('bmc', engine === 'auto' ? confirmingWeight : whole).map(([command, weight], index): Row => [
      command,
      index > 0 && !features.needsWords ? weight * secondLevelShare : weight,
    ]);
    if (engine === 'auto' && levelsOf('bmc').includes('gates'))
      forms.push([LAZY_BMC, confirmingWeight, { minSize: lazyFrom }]);
    const confirming = forms.map((row) => ({ ...presetOf(row, choice), confirms: true }));
    presets = [...confirming, ...presets.filter((preset) => preset.engine !== 'bmc')];
  }
  const reductions = LEVELS.filter((level) => presets.some((preset) => preset.level === level && !preset.confirms))
    .filter((level) => level === 'words' || settings['bit-reductions'] !== 'off')
    .map((level) =>
      presetOf(
        [`--engine reduction --level ${level}`, level === 'gates' ? parameters.presets.reductionWeight : whole],
        choice,
      ),
    );
  return [...reductions, ...presets];
}

/** The preset for the `index`th spare thread, if there is one. */
export function sparePreset(choice: Choice, index: number): Preset | undefined {
  const commands =
    choice.engine === 'auto' ? SPARE : ENGINES[choice.engine].isRandom ? [`--engine ${choice.engine}`] : [];
  if (commands.length === 0) return undefined;
  const preset = presetOf([commands[index % commands.length], parameters.presets.spareWeight], choice);
  return {
    ...preset,
    parameters: { ...preset.parameters, 'run.seed': (choice.parameters['run.seed'] ?? 0) + index + 1 },
  };
}

const LEVELS: readonly Level[] = ['gates', 'words'];

function presetOf([command, weight, { minSize = 0, maxSize = Infinity } = {}]: Row, choice: Choice): Preset {
  const flags = [...command.matchAll(/--(\S+) (\S+)/g)].map(([, flag, value]) => [flag, value]);
  const { engine, level, ...settings } = Object.fromEntries(flags.filter(([flag]) => flag !== 'set')) as Record<
    string,
    string
  >;
  const values = flags.filter(([flag]) => flag === 'set').map(([, value]) => value.split('='));
  return {
    engine,
    level: (level as Level | undefined) ?? (ENGINES[engine].gates ? 'gates' : 'words'),
    settings: { ...choice.settings, ...settings },
    parameters: { ...choice.parameters, ...Object.fromEntries(values.map(([name, value]) => [name, Number(value)])) },
    weight,
    minSize,
    maxSize,
    confirms: false,
  };
}

/** The counters of k-liveness say nothing of the design's size, so their goals are best left out of `targets`. */
export function featuresOf(system: TransitionSystem, targets: readonly Term[], bound: number): Features {
  const cone = dependencies(system, [...targets, ...system.constraints]);
  const states = system.states.filter(({ variable }) => cone.has(variable));
  const registers = states.map(({ variable }) => variable);
  const isWideProduct = ({ operator, width }: Term): boolean =>
    ['mul', 'udiv', 'urem'].includes(operator) && width * width > parameters.gates.maxProductSize;
  return {
    hasDataPath: hasDataPath({ ...system, states }),
    hasAlgebra:
      [...cone].some(({ operator, operands }) => operator === 'mul' && !operands.some(isConstant)) ||
      [...cone].filter(({ operator }) => operator === 'xor' || operator === 'parity').length >=
        Math.max(parameters.presets.minParities, cone.size / 16),
    hasWideRegisters: registers.some(isWide),
    needsWords:
      registers.some((register) => bitCount(register) > parameters.presets.maxGateMemoryBits) ||
      [...cone].some(isWideProduct),
    goals: targets.length,
    stateBits: registers.reduce((sum, register) => sum + bitCount(register), 0),
    bound,
  };
}
