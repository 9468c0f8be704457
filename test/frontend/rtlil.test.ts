import { expect } from 'chai';
import { readVerilog } from '../../src/frontend/verilog/index.js';
import { check } from '../../src/index.js';
import { statusesOf } from '../support/command.js';
import { cell, COUNTER, STORE } from '../support/rtlil.js';

const checked = (text: string, options = {}) =>
  check(['a.il'], { sources: { 'a.il': text }, out: false, shortest: true, jobs: 1, ...options });

/** The statuses of some assertions about a design. */
async function claims(text: string, ...assertions: string[]) {
  const { properties } = await checked(text, { assertions, properties: ['command_line*'] });
  return properties.map(({ status }) => status);
}

const moduleOf = (body: string) =>
  `module \\m\nwire input 1 \\clk\nwire input 2 \\d\nwire input 3 \\e\nwire input 4 \\r\nattribute \\init 1'0\nwire \\q\n${body}\nend\n`;

describe('RTLIL', () => {
  it('reports a property under its name, at the line that it came from', async () => {
    const [property] = (await checked(COUNTER)).properties;
    expect(property).to.deep.include({ name: 'counter.not_three', status: 'failed', depth: 3 });
    expect(property.location).to.include({ file: 'counter.py', line: 12 });
    expect(property.table!.rows.map(({ name }) => name).join()).not.to.contain('$');
  });

  it('finds the asynchronous reset of a process', async () =>
    expect(await claims(COUNTER, 'rst_n || count == 0', 'go && rst_n |=> count != 0')).to.deep.equal([
      'proved',
      'failed',
    ]));

  it('makes a latch of a wire that a process may assign to itself', async () => {
    const latch = moduleOf(
      "wire $n\nprocess $1\nassign $n \\q\nswitch \\e\ncase 1'1\nassign $n \\d\nend\nsync always\nupdate \\q $n\nend",
    );
    expect(await claims(latch, 'e |-> q == d', '##1 !e |-> $stable(q)', '!q')).to.deep.equal([
      'proved',
      'proved',
      'failed',
    ]);
  });

  it('reads the features of a flip-flop from the name of its gate', async () => {
    const gate = (type: string) => moduleOf(cell(type, '$1', 'C=\\clk', 'D=\\d', 'E=\\e', 'R=\\r', 'Q=\\q'));
    const assertions = ['!r && e |=> q', '!r |=> q', '!r |-> q'];
    expect(await claims(gate('$_SDFFCE_PN1P_'), ...assertions)).to.deep.equal(['proved', 'failed', 'failed']);
    expect(await claims(gate('$_SDFFE_PN1P_'), ...assertions)).to.deep.equal(['proved', 'proved', 'failed']);
    expect(await claims(gate('$_DFFE_PN1P_'), ...assertions)).to.deep.equal(['proved', 'proved', 'proved']);
  });

  it('fills a memory, writes parts of words, and reads through to a write', async () =>
    expect(
      await claims(STORE, '$initstate |-> word == 7', "address == 2 |=> word == {$past(data[3]), 3'd3}", 'word < 8'),
    ).to.deep.equal(['proved', 'proved', 'failed']));

  it('leaves a parallel choice open where two select bits are set', async () =>
    expect(
      await claims(STORE, 'pick == 1 |-> chosen == data', 'pick == 3 |-> chosen inside {word, data, word | data}'),
    ).to.deep.equal(['proved', 'failed']));

  it('has liveness and fairness', async () => {
    const live = cell('$live', '\\served', 'A=\\d', 'EN=\\e');
    const fair = cell('$fair', '$1', 'A=\\d', "EN=1'1");
    expect(statusesOf(await checked(moduleOf(live)))).to.deep.equal({ served: 'failed' });
    expect(statusesOf(await checked(moduleOf(live + fair)))).to.deep.equal({ served: 'proved' });
  });

  it('instantiates Verilog, and is instantiated by it', async () => {
    const sources = {
      'a.il': `module \\mid\nwire width 4 output 1 \\y\n${cell('\\leaf', '\\u', 'N:5', 'y=\\y')}end\n`,
      'b.sv': `module leaf #(N = 0) (output [3:0] y); assign y = N; endmodule
        module top; wire [3:0] y; mid m(y); five: assert property (y == 5); endmodule`,
    };
    expect(statusesOf(await check(['a.il', 'b.sv'], { sources, out: false }))).to.deep.equal({ five: 'proved' });
  });

  for (const [body, message] of Object.entries({
    'connect \\q \\nowhere': /a\.il:8:12: error: there is no wire 'nowhere'/,
    "connect \\q 2'00": /a\.il:8:9: error: this connects 1 bits to 2/,
    'connect \\q \\d [1]': /a\.il:8:16: error: expected a number from 0 to 0/,
    'wire width 99999999 \\w': /a\.il:8:21: error: .*exceed the limit/,
    'cell $fsm $1\nend': /a\.il:8:11: error: the cell type \$fsm is not supported/,
    'cell $dff $1\nend': /a\.il:8:11: error: this \$dff cell lacks the port 'Q'/,
    'wires \\w': /a\.il:8:1: error: expected 'wire' or/,
  }))
    it(`refuses ${JSON.stringify(body)}`, () =>
      expect(() => readVerilog(['a.il'], { sources: { 'a.il': moduleOf(body) } }, () => {})).to.throw(message));
});
