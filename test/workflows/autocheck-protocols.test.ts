import { expect } from 'chai';
import { expectFindings, expectPair } from '../support/autocheck.js';

const RULES = { disable: ['unreset'], cover: false };
const design = (ports: string, body: string) =>
  `module top (input clk, rst, go, input [1:0] x, ${ports}); ${body} endmodule`;

const PAIRS: [finding: string, ports: string, body: string][] = [
  [
    'handshake.o_valid.held',
    'input i_ready, output logic o_valid',
    'always @(posedge clk) o_valid <= !rst && (go «||| o_valid && !i_ready»);',
  ],
  [
    'handshake.m_tdata.stable',
    'input m_tready, output logic m_tvalid, output logic [1:0] m_tdata',
    'wire free = !m_tvalid || m_tready; always @(posedge clk) begin if (rst) m_tvalid <= 0; else if (free) m_tvalid <= go; if («go|free») m_tdata <= x; end',
  ],
  [
    'protocol.m_tvalid.reset',
    'input m_tready, output logic m_tvalid',
    'always @(posedge clk) if (rst) m_tvalid <= «1|0»; else if (!m_tvalid || m_tready) m_tvalid <= go;',
  ],
  [
    'protocol.s_ready.reset',
    'input s_valid, output s_ready, output logic [1:0] taken',
    'logic late; always @(posedge clk) begin late <= rst; taken <= late ? 0 : taken + (s_valid && s_ready); end assign s_ready = «1|!late»;',
  ],
  [
    'protocol.s_rvalid.answered',
    'input s_arvalid, s_rready, output s_arready, output logic s_rvalid',
    `assign s_arready = «1|!s_rvalid»;
    always @(posedge clk) s_rvalid <= !rst && (s_arvalid && s_arready || s_rvalid && !s_rready);`,
  ],
  [
    'protocol.bvalid.requested',
    'input awvalid, wvalid, bready, output awready, wready, output logic bvalid',
    `assign awready = awvalid «|&& wvalid» && !bvalid, wready = awready;
    always @(posedge clk) bvalid <= !rst && (awready || bvalid && !bready);`,
  ],
  [
    'protocol.penable.setup',
    'input pready, output logic psel, penable',
    'always @(posedge clk) if (rst || penable && pready) {psel, penable} <= 0; else if (psel) penable <= 1; else if (go) {psel, penable} <= «3|2»;',
  ],
  [
    'handshake.paddr.stable',
    'input pready, output logic psel, penable, output logic [1:0] paddr',
    `always @(posedge clk) if (rst || penable && pready) {psel, penable} <= 0; else {psel, penable} <= {psel || go, psel};
    always @(posedge clk) if (!«penable|psel») paddr <= x;`,
  ],
  [
    'protocol.wb_ack_o.requested',
    'input wb_cyc_i, wb_stb_i, output logic wb_ack_o',
    'always @(posedge clk) wb_ack_o <= !rst && wb_stb_i «|&& !wb_ack_o»;',
  ],
  [
    'handshake.o_wb_stb.held',
    'input i_wb_stall, i_wb_ack, output logic o_wb_cyc, o_wb_stb',
    `always @(posedge clk) if (rst || i_wb_ack) {o_wb_cyc, o_wb_stb} <= 0;
      else if (!o_wb_cyc) {o_wb_cyc, o_wb_stb} <= {go, go}; else if («1|!i_wb_stall») o_wb_stb <= 0;`,
  ],
];

describe('protocols from the names of ports', () => {
  for (const [finding, ports, body] of PAIRS)
    it(`find ${finding}, and nothing in its clean twin`, () => expectPair(design(ports, body), finding, RULES));

  it("assume the other side's rules, and list them", async () => {
    const wire = design(
      'input [1:0] s_valid, m_ready, input [3:0] s_data, output [1:0] m_valid, s_ready, output [3:0] m_data',
      'assign m_valid = s_valid, s_ready = m_ready, m_data = «{s_data[1:0], s_data[3:2]}|s_data»;',
    );
    const { assumptions, notes } = await expectPair(wire, 'handshake.m_data.stable', RULES);
    expect(assumptions.map(({ name }) => name)).to.deep.equal([
      'top.handshake.s_valid.held',
      'top.handshake.s_data.stable',
    ]);
    expect(notes.join()).to.include('s_valid, m_valid (valid and ready)');
    expect(
      (await expectFindings(wire.replace(/«(.*?)\|.*?»/, '$1'), [], { protocols: false })).assumptions,
    ).to.deep.equal([]);
  });
});
