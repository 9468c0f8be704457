import { obstacleToCircuit, writeWitnessCircuit } from '../../export/witness-circuit.js';
import { witnessText, type WitnessFormat } from '../../export/witness.js';
import type { Model } from '../../ir/model.js';
import { ChosenFile } from '../../report/chosen-file.js';
import { InputError } from '../../source/diagnostics.js';
import { modelFormatOf } from '../read-model.js';
import type { Finding } from './evidence.js';
import type { CheckOptions } from './options.js';

const WITNESS_OPENING = /^(?:(?:un)?sat|unknown|[012])\n[bj]\d+\n/;

/** The files of `--witness` and `--witness-circuit`. Each is written whatever the verdict, so that no old result stays. */
export class WitnessFiles {
  private readonly format?: WitnessFormat;
  private readonly witness?: ChosenFile;
  private readonly circuit?: ChosenFile;

  constructor(
    files: readonly string[],
    private readonly options: CheckOptions,
  ) {
    const { witness, witnessCircuit } = options;
    this.format = files.length === 1 ? modelFormatOf(files[0]) : undefined;
    if (witness !== undefined && !this.format) throw new InputError('--witness needs a BTOR2 or an AIGER file');
    if (witnessCircuit !== undefined && this.format !== 'aiger')
      throw new InputError('--witness-circuit needs an AIGER file');
    if (witness !== undefined)
      this.witness = new ChosenFile('--witness', witness, ['.wit', '.aiw', '.cex'], files, WITNESS_OPENING);
    if (witnessCircuit !== undefined)
      this.circuit = new ChosenFile('--witness-circuit', witnessCircuit, ['.aig', '.aag'], files);
  }

  /** Each may throw an `InputError`. There is no model where the run ended while it was being read. */
  writers(model?: Model, findings: readonly Finding[] = []): (() => void)[] {
    if (!model) return [() => this.witness?.write(''), () => this.circuit?.write('')];

    const proved = new Set(findings.filter(({ entry }) => entry.status === 'proved').map(({ property }) => property));
    const counterexamples = findings.flatMap(({ property, standing, entry, trace }) =>
      standing.kind === 'reached' ? { property, trace: trace ?? standing.witness.trace, loop: entry.loop } : [],
    );
    const circuit = (): string | Buffer => {
      if (proved.size < model.properties.length) return '';
      const proofs = findings.flatMap(({ standing }) =>
        standing.kind === 'unreachable' ? standing.proofs.map((each) => each.proof()) : [],
      );
      const obstacle = obstacleToCircuit(model, proofs);
      if (obstacle) throw new InputError(`--witness-circuit cannot be written: ${obstacle}`);
      return writeWitnessCircuit(model, proofs, /\.aag$/i.test(this.options.witnessCircuit!));
    };
    return [
      () => this.witness?.write(witnessText(model, this.format!, counterexamples, proved)),
      () => this.circuit?.write(circuit()),
    ];
  }
}
