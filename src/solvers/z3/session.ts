// Z3 is driven by text through the module's synchronous entry, because the
// package's asynchronous wrappers cost more a call and have been seen to corrupt their input.
import { createRequire } from 'node:module';
import { GaveUp } from '../../base/memory.js';

interface Z3Module {
  _Z3_mk_config(): number;
  _Z3_del_config(config: number): void;
  _Z3_mk_context(config: number): number;
  _Z3_del_context(context: number): void;
  _set_noop_error_handler(context: number): void;
  _Z3_eval_smtlib2_string(context: number, text: number): number;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  UTF8ToString(pointer: number): string;
  readonly HEAPU8: Uint8Array;
}

let z3: Z3Module | undefined;

/** The package is optional, so that an install works where it cannot be had. */
export function isZ3Installed(): boolean {
  try {
    return Boolean(createRequire(import.meta.url).resolve('z3-solver'));
  } catch {
    return false;
  }
}

/** Takes about half a second, so it is done only when Z3 is asked for. */
export async function loadZ3(): Promise<void> {
  z3 ??= (await (await import('z3-solver')).init()).em as Z3Module;
}

/** One Z3 context that answers SMT-LIB commands. */
export class Z3Session {
  private readonly module: Z3Module;
  private readonly context: number;

  constructor() {
    if (!z3) throw new Error('Z3 is not loaded');
    this.module = z3;
    const config = z3._Z3_mk_config();
    this.context = z3._Z3_mk_context(config);
    z3._Z3_del_config(config);
    z3._set_noop_error_handler(this.context);
  }

  run(commands: string): string {
    const { module } = this;
    const bytes = Buffer.from(`${commands}\0`);
    const pointer = module._malloc(bytes.length) >>> 0;
    if (pointer === 0) throw new GaveUp('Z3 is out of memory');
    module.HEAPU8.set(bytes, pointer);
    const reply = module.UTF8ToString(module._Z3_eval_smtlib2_string(this.context, pointer));
    module._free(pointer);
    return reply.trim();
  }

  close(): void {
    this.module._Z3_del_context(this.context);
  }
}
