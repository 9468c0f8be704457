// Local variables: each word leaves a FIFO unchanged, and in its turn.
//
//   rtlprove check fifo-order.sv
module fifo_order #(parameter A = 2, W = 4) (
  input clk, push, pop,
  input [W-1:0] in,
  output [W-1:0] out
);
  logic [W-1:0] slots [1 << A];
  logic [A:0] pushes = 0, pops = 0;

  wire [A:0] fill = pushes - pops;
  wire pushing = push && fill < 1 << A;
  wire popping = pop && fill != 0;

  assign out = slots[pops[A-1:0]];

  always_ff @(posedge clk) begin
    if (pushing) slots[pushes[A-1:0]] <= in;
    pushes <= pushes + pushing;
    pops <= pops + popping;
  end

  // Each attempt remembers its own word and its own ticket.
  property in_order;
    logic [W-1:0] word;
    logic [A:0] ticket;
    (pushing, word = in, ticket = pushes) ##1 (popping && pops == ticket) [->1] |-> out == word;
  endproperty

  data_order: assert property (@(posedge clk) in_order);
endmodule
