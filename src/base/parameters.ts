// Every number that tunes the search. None of them can change a verdict, only how soon it comes. `--set NAME=VALUE`
// sets one. An effort is an amount of counted work, of which a typical machine does one unit in a millisecond.
import { getOrMake } from './maps.js';
import { PRESET_WEIGHTS } from './preset-weights.js';
import { ANY, WORD_PARAMETERS } from './word-parameters.js';

type Parameter = readonly [initial: number, least: number, most: number, description: string];

export const PARAMETER_TABLE = {
  ...WORD_PARAMETERS,
  run: {
    seed: [0, 0, ANY, 'The seed of all random choices'],
  },
  sat: {
    firstReduction: [500, 10, ANY, 'Conflicts before learned clauses are first dropped'],
    shortReduction: [200, 10, ANY, 'Conflicts between such drops where queries are short'],
    keptSize: [2, 0, ANY, 'The size up to which a learned clause stays unused there'],
    withdrawnShare: [0.2, 0, 10, 'Lemmas that may linger in a solver, as a share of those that count'],
    eliminationCost: [1.5, 0, 1e3, 'Propagations for each word of the clauses before variables are eliminated'],
    vivifyShare: [0.1, 0, 1, 'The share of propagations that go into shortening learned clauses'],
    maxVivification: [150_000, 0, ANY, 'The most propagations for one round of that'],
    expansionLevels: [16, 1, ANY, 'Levels of gates that get their clauses under one that a model had wrong'],
    expansionShare: [0.03, 0, 10, 'More levels follow until the formula has grown by this share'],
    focusFrom: [3000, 0, ANY, 'Variables from which a search starts near its last assumption'],
    focusVariables: [1000, 1, ANY, 'How many variables count as near'],
    keptDomainShare: [0.5, 0, 1, 'A query keeps the domain of an earlier one if it has this share of its assumptions'],
    activityDecay: [0.95, 0.5, 0.999, 'How the activity of variables fades with each conflict'],
    maxResolvent: [20, 2, 1000, 'Literals of a resolvent in elimination'],
    maxResolutions: [400, 1, ANY, 'Pairs of clauses to resolve for one variable'],
    maxOccurrences: [200, 0, ANY, 'Clauses to search for one that is subsumed'],
    firstMode: [1000, 1, ANY, 'Conflicts before the first change between focused and stable search'],
    targetsFrom: [200, 0, ANY, 'Conflicts of one query before decisions follow its longest assignment'],
    rephaseInterval: [1000, 1, ANY, 'Conflicts before that assignment is first dropped'],
    importInterval: [100, 1, ANY, 'Conflicts between two looks at what other solvers have learned'],
    lubyUnit: [100, 1, ANY, 'The unit of restarts in stable search'],
    droppedShare: [0.75, 0, 1, 'The share of the unused learned clauses that is dropped'],
  },
  ic3: {
    siblingCost: [0.25, 0, 1, 'In lifting, the weight of all fanins but the dearest in the cost of a gate'],
    hiddenCost: [20, 1, ANY, 'In lifting, the cost of a hidden latch, where a visible one costs up to 1'],
    activityBonus: [0.3, 0, 1e3, 'How much cheaper a signal is for each recent lemma that has it'],
    activityDecay: [0.99, 0.5, 1, 'How the activity of signals fades with each lemma'],
    triesBeforeCtgs: [10, 0, ANY, 'Tries at an obligation before those under it may block CTGs'],
    triesBeforeDeepCtgs: [40, 0, ANY, 'The same before they may block predecessors of CTGs'],
    triesDecay: [0.6, 0, 1, 'How those tries fade with each frame'],
    ctgs: [2, 0, 100, 'CTGs in a row for one dropped literal, at first'],
    ctps: [0, 0, 100, 'Counterexamples to propagation to block for one lemma'],
    maxFailedDrops: [ANY, 1, ANY, 'Literals in a row that cannot be dropped before a lemma is left as it is'],
  },
  bmc: {
    maxDepth: [50_000, 0, ANY, 'Steps of a search on gates without a bound'],
    segmentGates: [5000, -ANY, ANY, 'Gates that an unrolling may gain before it is reparameterized'],
    firstConflicts: [300, 1, ANY, 'Conflicts before a query on several goals is split'],
    strideEffort: [
      1,
      0,
      ANY,
      'While steps take more effort than this and hardly a conflict, a query takes more of them',
    ],
    sharedGlue: [6, 0, 100, 'The glue up to which the searches of one bound pass a clause on'],
    sharedSize: [40, 0, 1000, 'The most literals of such a clause'],
    sharedWords: [1 << 23, 0, 1 << 28, 'Room for all such clauses'],
    maxStride: [8, 1, 1000, 'The most steps in one query'],
    survivalConflicts: [1000, 0, ANY, 'Conflicts for a run that meets the assumptions up to the bound'],
    firstCubes: [500, 1, ANY, 'Cubes in the range of a reparameterized group, at first'],
    maxWordDepth: [200_000, 0, ANY, 'Steps of a search on words without a bound'],
    firstBudget: [300, 1, ANY, 'Effort for one goal in one step on words, before it is set aside'],
  },
  induction: {
    maxDepth: [2000, 0, ANY, 'Steps of an induction'],
    depthGrowth: [1.25, 1, 4, 'The growth of the depth from one try to the next, or by one step if that is more'],
    aloneDepth: [1, 0, 100, 'Up to this depth each goal is first tried alone'],
    aloneConflicts: [200, 1, ANY, 'Conflicts for such a try'],
    conflicts: [1000, 1, ANY, 'Conflicts for each step of a query on several goals'],
    simplePathFrom: [3, 1, ANY, 'The depth from which states are kept apart; shallow proofs seldom need that'],
    shallowDepth: [3, 0, 100, 'The depth up to which an induction on words counts as shallow'],
    firstBudget: [200, 1, ANY, 'Effort for a step on words, at first'],
  },
  localization: {
    replayGates: [1_000_000, -ANY, ANY, 'Gates of a replay past which it is reparameterized'],
    minimizingConflicts: [1000, 1, ANY, 'Conflicts for the test that a latch is needless'],
    turnEffort: [20, 1, ANY, 'Effort for a turn where BDDs race IC3'],
  },
  bdd: {
    maxLatches: [ANY, 0, ANY, 'Latches of a circuit that BDDs take on'],
    orderingReads: [30_000_000, 0, ANY, 'Matrix entries that one search for a schedule may read'],
    clusterNodes: [2500, 1, ANY, 'Nodes of one cluster of a relation'],
    cutNodes: [2000, 1, ANY, 'A gate with a larger BDD gets a variable of its own'],
    siftGrowth: [1.15, 1, 100, 'The growth at which a sifted variable turns back'],
  },
  gates: {
    maxProductSize: [1 << 16, 1, 1 << 20, 'Adders in a product or quotient; the result of a larger one is left free'],
    maxCubeLiterals: [30_000_000, 1, ANY, 'Literals in the cubes of sat-reach, which the memory budget does not see'],
    maxSimulated: [200_000, 0, ANY, 'Gates that guided simulation takes on'],
    maxRest: [64, 1, ANY, 'Cubes that are not enlarged after a failure to enlarge one'],
    gatesPerRest: [8192, 1, ANY, 'Gates of a cone for which such a failure earns one more rest'],
  },
  reduce: {
    maxDefinitionSize: [200, 0, ANY, 'Nodes of a function that takes the place of an input'],
    maxStructuralWork: [3e8, 0, ANY, 'Gates to visit in search of latches that are equal by their structure'],
    latchWeight: [10, 0, ANY, 'Gates that a latch counts as in the size of a circuit'],
    minGain: [0.08, 0, 1, 'The share by which a circuit must shrink for its jobs to start again'],
    maxLanes: [128, 1, ANY, 'Lanes into which a word is cut; one with more seams stays whole'],
    minWordGain: [0.15, 0, 1, 'The same for a system of words'],
    registerEffort: [3000, 0, ANY, 'Effort for the search for equal registers'],
    stagedFrom: [30_000, 0, ANY, 'Nodes from which equal latches are sought before equal signals'],
    maxDepth: [4, 1, 64, 'The deepest induction for equal signals'],
    randomSteps: [64, 1, ANY, 'Steps of random simulation that propose equal signals'],
    conflicts: [500, 1, ANY, 'Conflicts for the proof that two signals are equal'],
    solverVariables: [20_000, 0, ANY, 'Variables beyond the size of the circuit before its solver is replaced'],
  },
  rewriting: {
    rounds: [2, 0, 100, 'Rounds of all the passes'],
    minGain: [0.1, 0, 1, 'The share of the gates that a round must save for another to follow'],
    cuts: [16, 1, 1000, 'Cuts to look at under each gate'],
    sharedGates: [2, 0, 10, 'Gates of a formula that may be hoped to be there already'],
    readers: [16, 0, ANY, 'Readers of a signal to look at for a window'],
    maxPaired: [24, 2, ANY, 'Leaves of a conjunction that are searched for a pair'],
    maxUnate: [24, 1, 1000, 'Unate divisors to combine in resubstitution'],
  },
  certify: {
    algebraEffort: [30_000, 0, ANY, 'Effort for breaking the algebra of a certificate into steps'],
    minSumWidth: [7, 0, ANY, 'Bits of a sum for which a certificate is searched for algebra'],
    minParityGates: [16, 0, ANY, 'Gates in networks of exclusive ors for which it is'],
    searchEffort: [300, 0, ANY, 'Effort for finding the obligations of a certificate that need steps'],
    candidateEffort: [1500, 0, ANY, 'Effort for sweeping and SAT in those where simulation has found work for algebra'],
    effortPerTerm: [0.04, 0, ANY, 'Further effort for each of those two, for each term of the certificate'],
    maxCountedTerms: [100_000, 0, ANY, 'The most terms that count for that'],
    coneEffort: [3000, 0, ANY, 'Effort for cutting the design down for each obligation beside those with steps'],
    maxSplits: [6, 0, 16, 'Guards of equations on which one obligation may be split'],
    plainConflicts: [2000, 0, ANY, 'Conflicts within which SAT shows an obligation that needs no steps'],
    effortBeforeBdds: [100, 1, ANY, 'Effort for one query of a checker before BDDs race the solver'],
    maxBddVariables: [400, 0, ANY, 'Variables of a query that they take on'],
    batch: [32, 1, ANY, 'Facts that one query of a certificate shows'],
    batchPremises: [400, 1, ANY, 'Premises from which such a query takes no further fact'],
  },
  algebra: {
    maxWordTerms: [40_000, 0, ANY, 'Terms in the polynomial of a word; a word with more stands for its gates'],
    growth: [10, 1, ANY, 'Terms that rewriting may reach, as a multiple of the first terms and the gates'],
    adderConflicts: [5000, 1, ANY, 'Conflicts for the proof that a gate is an output of an adder'],
    windowLevels: [3, 0, 100, 'Levels of adders that such a proof may look into'],
    sweepConflicts: [1000, 1, ANY, 'Conflicts for the proof that two gates are equal'],
    maxDefinitionSize: [3000, 0, ANY, 'Nodes under an equation that is solved for an input'],
    maxAtoms: [4096, 2, ANY, 'Operands of a sum over GF(2) that is kept in normal form'],
    minCancelled: [6, 1, ANY, 'Operands that must cancel in a sum over GF(2) before it is written anew'],
    maxMates: [4, 0, ANY, "Gates with the values of an operand's bit that are compared with it first"],
    maxTries: [8, 1, ANY, 'Nodes with the same values that one node is compared with'],
    maxCandidates: [256, 1, ANY, 'Nodes with the same values that are tried for one adder'],
    minPatterns: [24, 0, ANY, 'A node that has its rarer value in fewer patterns agrees with others by accident'],
    maxCuts: [24, 1, ANY, 'Cuts of one gate in which adders are sought'],
    trials: [4, 0, 32, 'Patterns in which a claim is evaluated before it is worth rewriting'],
  },
  equiv: {
    maxDepth: [16, 0, 4096, 'Steps of an induction on top of the paired registers'],
    maxUnrolledTerms: [50_000, 0, ANY, 'Terms in all those steps'],
    maxSampledRegisters: [40, 0, ANY, 'Registers up to which the paired ones are simulated too'],
    maxControlStates: [8, 0, ANY, 'States of a control for which invariants are guessed one by one'],
    rounds: [6, 1, 1000, 'Tries, each with further values for what the old side leaves open'],
  },
  facts: {
    maxGates: [1000, 0, ANY, 'Gates under a proved clause that other jobs take in'],
  },
  groups: {
    likeness: [0.6, 0, 1, 'The share of their nodes that the cones of a group have in common'],
    wordEntry: [0.004, 0, 1, 'The effort to start a job, for each term of its cone'],
    gateEntry: [0.001, 0, 1, 'The same for each gate'],
    lazyEntry: [0.0002, 0, 1, 'The same for IC3, which encodes only what it meets'],
    twinSearch: [10, 0, ANY, "Nodes to compare in search of replicated cones, as a multiple of the design's"],
    triggerUrgency: [0.1, 1e-6, 1, 'The weight of a trigger beside an assertion'],
  },
  presets: {
    preparationWeight: [40, 1e-3, ANY, 'The weight of laying the design out for the threads'],
    reductionWeight: [15, 1e-3, ANY, 'The weight of making circuits smaller'],
    confirmingWeight: [1200, 1e-3, ANY, 'The weight of each form of BMC under a bound'],
    confirmingOnWords: [2, 1e-3, ANY, 'The most for its form on words, where nothing suggests that words help'],
    lazyFrom: [3000, 0, ANY, 'Nodes of a cone from which BMC also runs with a lazy encoding'],
    fewGoals: [8, 1, ANY, 'Up to so many goals, the weights go fully by what the design holds'],
    spareWeight: [3, 1e-3, ANY, 'The weight of a preset for a spare thread'],
    maxSpare: [256, 0, ANY, 'Presets for spare threads'],
    secondLevelShare: [0.15, 1e-3, 1, 'The weight of an engine on words beside its form on gates'],
    pairedShare: [
      0.6,
      0,
      1,
      'The share of the wide operators that come in pairs, from which a data path is there twice',
    ],
    minParities: [24, 0, ANY, 'Exclusive ors from which a design may count as a network of them'],
    maxBddBits: [150, 0, ANY, 'Bits of state up to which the portfolio tries BDDs'],
    maxBddNodes: [7500, 0, ANY, 'Nodes of a cone up to which it does'],
    maxAcceleratedTerms: [3000, 0, ANY, 'Terms of a cone up to which it jumps over long counts'],
    maxSimulatedBits: [
      400,
      0,
      ANY,
      'Bits of state up to which a design counts as small, and is searched by guided simulation',
    ],
    maxGateMemoryBits: [1 << 13, 0, ANY, 'Bits of one memory or register past which engines on words get more time'],
    dataPathBits: [400, 0, ANY, 'Bits in wide registers from which a design has a data path'],
  },
  weights: PRESET_WEIGHTS,
  turns: {
    shortest: [2, 0.01, ANY, "The effort of a job's first turn"],
    longest: [40, 0.01, ANY, 'The most effort of a turn'],
    mainBatch: [6, 0, ANY, 'Effort of the turns that the main thread takes before it looks up'],
    workerBacklog: [50, 0, ANY, 'Effort of the turns that a worker has before it'],
    beforeWorkers: [40, 0, ANY, 'Milliseconds that the main thread works alone'],
    workersThatFreeMain: [4, 1, ANY, 'With so many workers, the main thread runs no engine'],
    merit: [4, 0, ANY, 'The further weight of the preset that decides goals fastest, as a multiple of its own'],
    firstFading: [200, 1, ANY, 'Time before results first count half'],
    fadingGrowth: [1.15, 1.01, ANY, 'The growth of the time between such halvings'],
    earlyTime: [600, 1, ANY, 'Time after which the early weight of a preset counts half'],
    leadFactor: [4, 1, ANY, 'The factor on the weight of a prover on words that has found more steps clean than BMC'],
    urgentRebate: [0.9, 0, 0.999, 'The share of the time for checking a result that a job is not charged'],
    placementSlack: [
      0.25,
      0,
      1,
      'A job starts in a thread whose load exceeds the least by at most this share of its own',
    ],
    manyJobs: [3, 1, ANY, 'With more jobs than this for each thread, a preset starts them in any thread'],
    takeOverShare: [0.1, 0, 1, "The share of a thread's time up to which a job may start again in another"],
    background: [20, 1, ANY, 'Effort between two turns of the event loop, for work outside the pool'],
  },
  grace: {
    triggerEffort: [1500, 0, ANY, 'Effort for triggers once all verdicts are in'],
    triggerShare: [0.25, 0, ANY, 'Or this share of what the verdicts took, if that is more'],
    emptyPassEffort: [1500, 0, ANY, 'Effort for each search for an empty pass'],
    shorteningEffort: [10_000, 0, ANY, 'Effort for shorter traces that a SymbiYosys task did not ask for'],
    lateTraceEffort: [2000, 0, ANY, 'Effort for the files of each failure once time is up'],
    proofEffort: [600, 0, ANY, 'Effort in all, up to which a run under a bound goes on for proofs'],
    deadEndTerms: [1 << 20, 0, ANY, 'Terms in all steps of the search for assumptions that end every run'],
  },
  store: {
    holdEffort: [3000, 0, ANY, 'Effort for checking one stored result, after which the engines wait no longer'],
    salvageEffort: [500, 0, ANY, 'Effort for finding the part of a stored lemma that still holds'],
    maxValues: [1_000_000, 0, ANY, 'Values in all stored traces'],
  },
  open: {
    effort: [1200, 0, ANY, 'Effort for explaining all open assertions'],
    boundedEffort: [200, 0, ANY, 'The same where they are all clean up to --bound'],
    lead: [3000, 0, ANY, 'Milliseconds before the timeout at which that work starts, beside the search'],
    timeShare: [0.1, 0, 1, 'Or this share of the timeout, if that is less'],
    sharers: [3, 1, ANY, 'One assertion gets what is left of that effort, divided by at most this'],
    maxTerms: [150_000, 0, ANY, 'Terms of a cone past which only its size and its hard parts are reported'],
    depth: [3, 0, 64, 'Steps in which an assertion holds in its counterexample to induction'],
    maxWords: [16, 0, ANY, 'Registers of several bits that guesses speak of'],
    maxGuards: [16, 0, ANY, 'Flags and states under which they are guessed'],
    maxListedValues: [8, 0, ANY, 'A register with no more values than this is guessed to have only those'],
    maxSuspects: [8, 1, ANY, 'Suspects that are listed'],
    maxHelpers: [6, 1, ANY, 'Helper assertions in one suggestion'],
    hardBits: [10, 1, ANY, 'The width from which a counter or a product counts as hard'],
    hardMemoryBits: [256, 1, ANY, 'The same for all bits of a memory'],
    maxHard: [6, 0, ANY, 'Hard parts that are listed, and tried as cuts'],
    cutEffort: [
      150,
      0,
      ANY,
      'Effort for a proof with one signal cut, and the most that reading the design may take for that',
    ],
  },
  coverage: {
    timeShare: [0.5, 0.01, 1, 'The share of --timeout for the assertions, and of the rest for finding dead statements'],
    firstEffort: [300, 0, ANY, 'Effort for the search among all faults at once'],
    effortPerStatement: [40, 0, ANY, 'And so much more for each of them'],
    coreEffort: [5000, 0, ANY, 'Effort for the cores of all proofs'],
    effort: [60_000, 0, ANY, 'Effort for one fault alone, and for finding dead statements'],
    maxRuns: [8, 0, 1000, 'Faults that are searched alone at the same time'],
  },
  split: {
    maxCases: [256, 1, 1 << 16, 'The most values that the expression of --split may have'],
    valueEffort: [2000, 0, ANY, 'Effort for listing those values'],
  },
  traces: {
    shorteningEffort: [1000, 0, ANY, 'Effort for a shorter trace of one failure'],
    deepSteps: [1000, 0, ANY, 'A longer trace mostly has a long count in it, and no search will show it shortest'],
    deepEffort: [80, 0, ANY, 'The effort for a shorter one then'],
    coverEffort: [20, 0, ANY, 'That for a cover'],
    allShorteningEffort: [3000, 0, ANY, 'The same for all traces of a run'],
    cuttingEffort: [60, 0, ANY, 'Effort for cutting steps out of a trace where that search did not end'],
    quietingEffort: [150, 0, ANY, 'Effort for resting the inputs of one trace that it does not depend on'],
    trialEffort: [15, 0, ANY, 'Effort for trying the same with its other inputs'],
    allQuietingEffort: [1000, 0, ANY, 'The same two for all traces of a run'],
    maxQuietingValues: [300_000, 0, ANY, 'Terms times steps, above which the first is not tried'],
    wholeTraces: [4, 0, ANY, 'So many failures, and so many covers, get every signal of the design in their files'],
    wholeSignals: [10_000, 0, ANY, 'So do further ones, up to this many signals in all'],
    nearSignals: [200, 1, ANY, 'The others get at most this many, those nearest to the property'],
    driverEffort: [300, 0, ANY, "Effort for the statements behind the values of one of the page's waveforms"],
    allDriverEffort: [3000, 0, ANY, 'The same for the whole page'],
  },
  causes: {
    maxStatements: [12, 0, ANY, 'Statements among the causes of a failure'],
    maxEnds: [4, 0, ANY, 'Open values among them, and as many inputs'],
    candidates: [200, 1, ANY, 'Causes that are found before the nearest are chosen'],
    maxVisits: [20_000, 0, ANY, 'Terms that are visited for that'],
    maxValues: [2_000_000, 1, ANY, 'Terms times steps, at the end of a trace, that can be looked at'],
    // The distance across a statement that computes something is 1.
    copy: [0, 0, ANY, 'The distance across a statement that only hands a value on'],
    choice: [0.1, 0, ANY, 'Across one that chooses among such values'],
    constant: [0.5, 0, ANY, 'To one that assigns a constant'],
    step: [0.05, 0, ANY, 'Across a step in which a value is kept'],
    control: [0.5, 0, ANY, 'What is added to it on the way to a condition or an index'],
    outerBranch: [0.5, 0, ANY, 'For each branch around that'],
    earlierArm: [1, 0, ANY, 'For the condition of an earlier arm'],
    skip: [0.5, 0, ANY, 'For a condition that kept an assignment from running'],
    redundant: [1, 0, ANY, 'For one of two operands that each decide a value'],
    hiddenRead: [1.5, 0, ANY, 'For a temporary that rewriting has removed'],
    premise: [4, 0, ANY, 'For the conditions under which an assertion applies'],
    copyRank: [4, 0, ANY, 'How much later than its distance a statement that only hands a value on is listed'],
    choiceRank: [2, 0, ANY, 'The same for one that chooses'],
    constantRank: [4, 0, ANY, 'For one that assigns a constant'],
    conditionRank: [1, 0, ANY, 'For a condition'],
    checkerRank: [3, 0, ANY, 'For a statement that only serves checks'],
  },
  memory: {
    tightShare: [0.85, 0.1, 1, 'The share of the budget at which jobs must give memory back'],
    freedShare: [0.1, 0, 1, 'The share that they then give back'],
    hopelessShare: [0.3, 0, 1, 'A job that held this share does not start again'],
    maxEvictions: [3, 0, ANY, 'Nor does one that had to give its memory back more often'],
    threadMegabytes: [40, 1, ANY, 'Room for a further thread'],
    youngMegabytes: [96, 1, ANY, "The most room for a thread's young objects"],
  },
} as const satisfies Record<string, Record<string, Parameter>>;

type Table = typeof PARAMETER_TABLE;
export type Tuning = { readonly [Area in keyof Table]: { readonly [Name in keyof Table[Area]]: number } };

/** Values by full name, such as `ic3.ctps`. */
export type ParameterValues = Readonly<Record<string, number>>;

/** The entries of the table by their full names. */
export const PARAMETERS_BY_NAME: ReadonlyMap<string, Parameter> = new Map(
  Object.entries(PARAMETER_TABLE).flatMap(([area, entries]) =>
    Object.entries<Parameter>(entries).map(([name, entry]) => [`${area}.${name}`, entry] as const),
  ),
);

/** The table, with `values` in place of the initial ones. */
export function parametersWith(values: ParameterValues): Tuning {
  const key = JSON.stringify(values);
  return getOrMake(TUNINGS, key, () => tuningOf(values));
}

/** Thousands of jobs share the values of one preset. */
const TUNINGS = new Map<string, Tuning>();

function tuningOf(values: ParameterValues): Tuning {
  const areas = Object.entries(PARAMETER_TABLE).map(([area, entries]) => [
    area,
    Object.fromEntries(
      Object.entries<Parameter>(entries).map(([name, [initial]]) => [name, values[`${area}.${name}`] ?? initial]),
    ),
  ]);
  return Object.fromEntries(areas) as Tuning;
}

/** Those of the job that this thread is running. */
export let parameters = parametersWith({});

/** Runs `action` under other parameters. */
export function withParameters<Result>(chosen: Tuning, action: () => Result): Result {
  const before = parameters;
  parameters = chosen;
  try {
    return action();
  } finally {
    parameters = before;
  }
}
