// The portfolio. Each preset is a command line that can be run alone, and has a share of the time by its weight.
import { parameters, type ParameterValues } from '../../base/parameters.js';
import type { Settings } from '../../engines/task/engine.js';
import { ENGINES } from '../../engines/registry.js';
import type { Level } from '../exchange/messages.js';
import type { Features } from './features.js';

export interface Preset {
  readonly engine: string;
  readonly level: Level;
  readonly settings: Settings;
  readonly parameters: ParameterValues;
  readonly weight: number;
  /** A further weight that fades as it uses time: for an engine that wins soon or not at all. */
  readonly earlyWeight: number;
  /** It takes no group whose cone is smaller, or larger. */
  readonly minSize: number;
  readonly maxSize: number;
  /** See `JobSpec`. */
  readonly confirms: boolean;
}

type Row = readonly [
  command: string,
  weight: number,
  more?: Partial<Pick<Preset, 'minSize' | 'maxSize' | 'earlyWeight'>>,
];

const LAZY_BMC = '--engine bmc --level gates --encoding lazy';

function portfolio(
  { hasDataPath, hasTwoVersions, hasAlgebra, hasWideRegisters, needsWords, stateBits, goals, bound }: Features,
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
  const earlyInvariants = isSmall ? of.invariantsEarlySmall : of.invariantsEarly;
  return [
    ['--engine bmc --level gates', (of.bmc + (isSmall ? 0 : of.bmcLarge * few)) * gates],
    [LAZY_BMC, (isSmall ? of.lazyBmcSmall : of.lazyBmc) * gates, { minSize: presets.lazyFrom }],
    ['--engine induction --level gates', (of.induction + of.inductionFew * few) * gates * induction],
    ['--engine induction --level gates --goals all', of.inductionAll * gates * induction ** 2],
    ['--engine ic3', (of.ic3 + (isSmall ? of.ic3Small : of.ic3Large) * few) * gates],
    ['--engine ic3 --ic3-abstraction latches', of.ic3Latches * gates],
    ['--engine ic3 --ic3-lemmas signals', of.ic3Signals * gates],
    ['--engine ic3 --goals together', of.ic3Together * gates],
    [`--engine bdd --set bdd.maxLatches=${presets.maxBddBits}`, of.bdd, { maxSize: presets.maxBddNodes }],
    [
      '--engine invariants',
      of.invariants * words + (hasTwoVersions ? of.invariantsTwoVersions * few : 0),
      { earlyWeight: hasWideRegisters ? earlyInvariants * few : 0 },
    ],
    [
      '--engine ic3-predicate --data-path equalities',
      hasWideRegisters ? of.equalities + (hasTwoVersions ? of.equalitiesTwoVersions * few ** 2 : 0) : 0,
      { earlyWeight: hasDataPath ? of.equalitiesEarly * few ** 2 : 0 },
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
    [
      '--engine simulation',
      of.simulation + of.simulationFew * few,
      { earlyWeight: isSmall ? 0 : of.simulationEarly * few },
    ],
    [
      '--engine acceleration',
      bound === Infinity ? of.acceleration : 0,
      { maxSize: presets.maxAcceleratedTerms, earlyWeight: of.accelerationEarly * few },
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
    const { confirmingWeight, confirmingOnWords, lazyFrom, secondLevelShare } = parameters.presets;
    const onWords = (weight: number): number =>
      features.hasAlgebra || features.hasTwoVersions
        ? weight * secondLevelShare
        : Math.min(weight * secondLevelShare, confirmingOnWords);
    const forms = alone('bmc', engine === 'auto' ? confirmingWeight : whole).map(([command, weight], index): Row => [
      command,
      index > 0 && !features.needsWords ? onWords(weight) : weight,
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

function presetOf(
  [command, weight, { minSize = 0, maxSize = Infinity, earlyWeight = 0 } = {}]: Row,
  choice: Choice,
): Preset {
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
    earlyWeight,
    minSize,
    maxSize,
    confirms: false,
  };
}
