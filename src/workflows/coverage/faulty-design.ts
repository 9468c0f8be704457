import { readVerilog } from '../../frontend/verilog/index.js';
import type { VerilogOptions } from '../../frontend/verilog/text/options.js';
import { dependencies } from '../../ir/cone.js';
import { systemOf, type FaultSite, type Model } from '../../ir/model.js';
import { withStatesReplaced } from '../../ir/substitute-model.js';
import type { Term } from '../../ir/terms/term.js';
import { InputError, orRefusal, type Diagnostic } from '../../source/diagnostics.js';

/** A design with a fault in every statement, and its forms with only some of them. */
export class FaultyDesign {
  readonly sites: readonly FaultSite[];
  /** Without any fault. Its sites are in the same order. */
  readonly sound: Model;

  private constructor(private readonly model: Model) {
    this.sites = model.faultSites!;
    this.sound = withStatesReplaced(model, this.switches(new Map()));
  }

  static read(files: readonly string[], options: VerilogOptions, warn: (diagnostic: Diagnostic) => void): FaultyDesign {
    // Errors and warnings are those of the design as it is.
    readVerilog(files, options, warn);
    const read = (more: VerilogOptions): Model => readVerilog(files, { ...options, ...more }, () => {});
    // A constant may be what ends a loop of the code, or what breaks one in the logic.
    const model = orRefusal(() => read({ faults: 'all' }));
    return new FaultyDesign(model instanceof InputError ? read({ faults: 'variables', cutsLoops: true }) : model);
  }

  /** Each of `conditions` says when its site has a fault. The properties are those of `names`. */
  with(conditions: ReadonlyMap<FaultSite, Term>, names: ReadonlySet<string>): Model {
    const properties = this.model.properties.filter(({ name }) => names.has(name));
    const bare = { ...this.model, properties, signals: [], faultSites: undefined };
    return withStatesReplaced(bare, this.switches(conditions));
  }

  /** For each site, those of the properties in `names` that depend on it. All depend on what the assumptions do. */
  observers(names: ReadonlySet<string>): Map<FaultSite, Set<string>> {
    const { model } = this;
    const { constraints, initialConstraints } = systemOf(model);
    const fairness = [...(model.fairness ?? []), ...model.assumptions.flatMap((each) => each.fairness ?? [])];
    const observers = new Map(this.sites.map((site) => [site, new Set<string>()]));
    for (const { name, target, justice } of model.properties.filter((property) => names.has(property.name))) {
      const roots = [target, ...constraints, ...initialConstraints, ...(justice ? [...justice, ...fairness] : [])];
      const cone = dependencies(model, roots);
      for (const [{ fault }, own] of observers) if (fault && cone.has(fault)) own.add(name);
    }
    return observers;
  }

  private switches(conditions: ReadonlyMap<FaultSite, Term>): Map<Term, Term> {
    const off = this.model.terms.false;
    return new Map(this.sites.flatMap((site) => (site.fault ? [[site.fault, conditions.get(site) ?? off]] : [])));
  }
}
