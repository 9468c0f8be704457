// The jobs of one problem: for each preset, one for each group of goals, or for each goal.
import { getOrMake, groupBy } from '../../base/maps.js';
import { parameters } from '../../base/parameters.js';
import { ENGINES } from '../../engines/registry.js';
import { EXACT_REDUCTION, type Level } from '../exchange/messages.js';
import type { Client, Job, Pool } from '../pool/pool.js';
import { Share } from '../pool/queue.js';
import type { ConeGroup } from './groups.js';
import type { Preset } from './presets.js';

export interface Group extends ConeGroup {
  /** On gates: the smallest circuit so far, and the constraints that bear on it. */
  reduction?: number;
  constraints?: readonly number[];
}

/** What a goal is for. An assertion should be unreachable, and a trigger matters only to the worth of a pass. */
export type Role = 'assertion' | 'trigger' | 'other';

export interface Assignment extends Job {
  readonly preset: Preset;
  readonly group: Group;
  /** Those that are still open. */
  readonly goals: Set<number>;
}

interface Layout {
  readonly groupOf: ReadonlyMap<number, Group>;
  /** For presets that take the assertions of all groups at once. */
  readonly whole: Group;
}

export class Agenda {
  private readonly shares = new Map<Preset, Share>();
  private readonly layouts = new Map<Level, Layout>();
  private readonly open = { gates: new Set<number>(), words: new Set<number>() };
  private readonly assignments = new Set<Assignment>();
  private readonly byGoal = new Map<number, Set<Assignment>>();
  private readonly reduced = new Set<Group>();

  constructor(
    private readonly pool: Pick<Pool, 'add' | 'remove' | 'restart'>,
    private readonly client: Client,
    presets: readonly Preset[],
    private readonly roles: readonly Role[],
  ) {
    for (const preset of presets) this.shares.set(preset, new Share(preset.weight, preset.earlyWeight));
  }

  get isEmpty(): boolean {
    return this.assignments.size === 0;
  }

  uses(level: Level): boolean {
    return [...this.shares.keys()].some((preset) => preset.level === level);
  }

  groupOf(level: Level, goal: number): Group {
    return this.layouts.get(level)!.groupOf.get(goal)!;
  }

  /** Jobs of a level start once its groups are known. */
  setGroups(level: Level, groups: readonly Group[], whole: Group): void {
    this.layouts.set(level, {
      groupOf: new Map(groups.flatMap((group) => group.goals.map((goal) => [goal, group]))),
      whole,
    });
    this.assign(this.presetsOf(level), [...this.open[level]]);
  }

  openGoals(goals: readonly number[]): void {
    for (const level of ['gates', 'words'] as const) {
      for (const goal of goals) this.open[level].add(goal);
      this.assign(this.presetsOf(level), goals);
    }
  }

  /** False where it brings no job. */
  addPreset(preset: Preset): boolean {
    if (!this.layouts.has(preset.level) || this.open[preset.level].size === 0) return false;
    this.shares.set(preset, new Share(preset.weight, preset.earlyWeight));
    this.assign([preset], [...this.open[preset.level]]);
    return true;
  }

  close(goal: number, level?: Level): void {
    for (const each of level ? [level] : (['gates', 'words'] as const)) this.open[each].delete(goal);
    for (const assignment of this.byGoal.get(goal) ?? []) {
      if (level && assignment.preset.level !== level) continue;
      assignment.goals.delete(goal);
      this.byGoal.get(goal)!.delete(assignment);
      if (assignment.goals.size > 0) continue;
      this.pool.remove(assignment);
      this.forget(assignment);
    }
  }

  /** The job has left the pool. */
  finish(assignment: Assignment): void {
    const { preset, goals } = assignment;
    this.forget(assignment);
    if (waitsForReduction(preset))
      this.assign(
        this.presetsOf('words').filter((each) => !each.confirms && !spansGroups(each)),
        [...goals],
      );
  }

  /** Has the group's jobs on gates start again, after a change to the group. */
  restart(group: Group, isAffected: (preset: Preset) => boolean): void {
    const assignments = new Set(group.goals.flatMap((goal) => [...(this.byGoal.get(goal) ?? [])]));
    for (const each of assignments) if (each.group === group && isAffected(each.preset)) this.pool.restart(each);
  }

  clear(): void {
    for (const assignment of this.assignments) this.pool.remove(assignment);
    this.assignments.clear();
  }

  private presetsOf(level: Level): Preset[] {
    return [...this.shares.keys()].filter((preset) => preset.level === level);
  }

  private assign(presets: readonly Preset[], goals: readonly number[]): void {
    const layout = presets.length > 0 ? this.layouts.get(presets[0].level) : undefined;
    if (!layout) return;
    const assertionsOf = (some: readonly number[]): number[] => some.filter((goal) => this.roles[goal] === 'assertion');
    const groups = groupBy(goals, (goal) => layout.groupOf.get(goal)!);
    for (const [group, members] of groups) {
      const isNew = !this.reduced.has(group);
      this.reduced.add(group);
      const waits = isNew && presets.some(waitsForReduction);
      for (const preset of presets) {
        const scope = scopeOf(preset);
        if (preset.engine === 'reduction' ? !isNew : waits && !preset.confirms) continue;
        if (group.size < preset.minSize || group.size > preset.maxSize || spansGroups(preset)) continue;
        if (scope === 'apart') for (const goal of members) this.create(preset, group, [goal]);
        else if (scope === 'group') this.create(preset, group, members);
        else if (assertionsOf(members).length > 1) this.create(preset, group, assertionsOf(members));
      }
    }
    // On gates the job of a lone group does all that this one would.
    const spanned = new Set(assertionsOf(goals).map((goal) => layout.groupOf.get(goal)));
    for (const preset of presets.filter(spansGroups)) {
      const least = ENGINES[preset.engine].joins ? 2 : 1;
      if ((preset.level === 'gates' ? spanned.size : assertionsOf(goals).length) >= least)
        this.create(preset, layout.whole, assertionsOf(goals));
    }
  }

  private create(preset: Preset, group: Group, members: readonly number[]): void {
    const { engine, level, settings, confirms } = preset;
    const { wordEntry, gateEntry, lazyEntry, triggerUrgency } = parameters.groups;
    const goals = new Set(members);
    const assignment: Assignment = {
      client: this.client,
      name: engine,
      share: this.shares.get(preset)!,
      entry: group.size * (level === 'words' ? wordEntry : engine === 'ic3' ? lazyEntry : gateEntry),
      urgency: Math.sqrt(members.reduce((sum, goal) => sum + (this.roles[goal] === 'trigger' ? triggerUrgency : 1), 0)),
      preset,
      group,
      goals,
      describe: () => ({
        engine,
        level,
        settings,
        parameters: preset.parameters,
        confirms,
        // A circuit must also serve the goals that are opened later.
        goals: engine === 'reduction' && level === 'gates' ? group.goals : [...goals],
        reduction: confirms ? EXACT_REDUCTION : group.reduction,
        constraints: group.constraints,
      }),
    };
    this.assignments.add(assignment);
    for (const goal of members) getOrMake(this.byGoal, goal, () => new Set()).add(assignment);
    this.pool.add(assignment);
  }

  private forget(assignment: Assignment): void {
    this.assignments.delete(assignment);
    for (const goal of assignment.goals) this.byGoal.get(goal)!.delete(assignment);
  }
}

/** Engines on words wait for this one, since some never start again. */
const waitsForReduction = ({ engine, level }: Preset): boolean => engine === 'reduction' && level === 'words';

function scopeOf({ engine, settings, confirms }: Preset): string {
  if (engine === 'reduction' || confirms) return 'group';
  const { scope, joins } = ENGINES[engine];
  const chosen = settings.goals ?? 'auto';
  return chosen === 'apart' || (chosen !== 'auto' && joins) ? chosen : scope;
}

const spansGroups = (preset: Preset): boolean => scopeOf(preset) === 'all';
