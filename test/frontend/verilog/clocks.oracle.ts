import { expect } from 'chai';
import { compareWithClk2fflogic } from '../../support/verilog/yosys.js';

describe('random designs with several clocks', () => {
  it("simulate as after Yosys's clk2fflogic", () => {
    for (let seed = 0; seed < 60; seed++) expect(compareWithClk2fflogic(seed)).to.equal(undefined);
  });
});
