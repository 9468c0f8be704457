// Stands in for the part of UVM that assertions and checkers use, where the library itself is not given: reporting.
import type { Macro } from './macros.js';

export const UVM_HEADER = 'uvm_macros.svh';

const report = (task: string, ...names: string[]): Macro => ({
  parameters: names.map((name) => ({ name })),
  body: `begin ${task}"[%s] %s", ID, MESSAGE); end`,
  offset: 0,
});

const MACROS = new Map<string, Macro>(
  [[], ['CONTEXT']].flatMap((context) => {
    const suffix = context.length > 0 ? '_context' : '';
    return [
      [`uvm_info${suffix}`, report('$info(', 'ID', 'MESSAGE', 'VERBOSITY', ...context)],
      [`uvm_warning${suffix}`, report('$warning(', 'ID', 'MESSAGE', ...context)],
      [`uvm_error${suffix}`, report('$error(', 'ID', 'MESSAGE', ...context)],
      [`uvm_fatal${suffix}`, report('$fatal(1, ', 'ID', 'MESSAGE', ...context)],
    ] as const;
  }),
);

/** The macros that register a class only stand in classes, whose text is skipped, so any word will do for them. */
export function uvmMacro(name: string): Macro | undefined {
  return (
    MACROS.get(name) ?? (/^uvm_(\w+_utils(_begin|_end)?|field_\w+)$/.test(name) ? { body: name, offset: 0 } : undefined)
  );
}

const FORMALS =
  'string id, message, int verbosity = 0, string filename = "", int line = 0, string context_name = "", bit checked = 0';

export const UVM_PACKAGE = `package uvm_pkg;
  typedef enum { UVM_NONE = 0, UVM_LOW = 100, UVM_MEDIUM = 200, UVM_HIGH = 300, UVM_FULL = 400, UVM_DEBUG = 500 } uvm_verbosity;
  typedef enum bit [1:0] { UVM_INFO, UVM_WARNING, UVM_ERROR, UVM_FATAL } uvm_severity;
  function automatic void uvm_report_info(${FORMALS}); endfunction
  function automatic void uvm_report_warning(${FORMALS}); endfunction
  function automatic void uvm_report_error(${FORMALS}); $error("a UVM error is reported"); endfunction
  function automatic void uvm_report_fatal(${FORMALS}); $fatal(1, "a fatal UVM error is reported"); endfunction
endpackage`;
