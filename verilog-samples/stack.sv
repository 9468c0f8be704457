// A stack with a fault: a push onto a full stack is taken when a pop comes in the same cycle, but the pop is then
// ignored. Check it and read the trace; with -D MENDED both assertions are proved.
module stack #(parameter DEPTH = 4) (
  input  logic       clk, reset, push, pop,
  input  logic [7:0] data_in,
  output logic [7:0] data_out
);
  logic [7:0] slots [DEPTH];
  logic [$clog2(DEPTH+1):0] count = 0;
  wire full = count == DEPTH;
  wire empty = count == 0;

`ifdef MENDED
  wire pushing = push && !full;
`else
  wire pushing = push && (!full || pop);
`endif

  always_ff @(posedge clk)
    if (reset) count <= 0;
    else if (pushing) begin
      slots[count] <= data_in;
      count <= count + 1;
    end else if (pop && !empty) count <= count - 1;

  assign data_out = empty ? 0 : slots[count-1];
`ifndef __ICARUS__  // Icarus Verilog, which can replay a trace, does not read concurrent assertions
  no_overflow: assert property (@(posedge clk) count <= DEPTH);
  last_in_first_out: assert property (@(posedge clk) disable iff (reset) pushing |=> data_out == $past(data_in));
  fills: cover property (@(posedge clk) full);
`endif
endmodule
