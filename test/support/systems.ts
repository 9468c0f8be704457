import { readVerilog } from '../../src/frontend/verilog/index.js';
import { check } from '../../src/index.js';
import { systemOf } from '../../src/ir/model.js';

/** The transition system of a design, the target of its first property, and its signals by their own names. */
export function systemFrom(text: string) {
  const model = readVerilog(['a.sv'], { sources: { 'a.sv': text } }, () => undefined);
  const signals = Object.fromEntries(model.signals.map(({ path, term }) => [path.at(-1), term]));
  return { system: systemOf(model), terms: model.terms, target: model.properties[0]?.target, signals };
}

/** The report's entry for the first property of a design. */
export async function decide(text: string, engine: string, settings = {}) {
  const report = await check(['a.sv'], { sources: { 'a.sv': text }, out: false, engine, settings, timeout: 100 });
  if (report.faults.length > 0) throw new Error(report.faults.join('\n'));
  return report.properties[0];
}

export const FIBONACCI = `module top(input clk);
  reg [7:0] x = 1, y = 0;
  always @(posedge clk) begin y <= x; if (x < 100) x <= y + x; end
  assert property (x < 200);
endmodule`;
