// Multiplies and adds within a cycle. mac-pipelined.v takes one more:
//   rtlprove equiv --old mac.v --new mac-pipelined.v --latency 1 --when valid
module mac (input clk, valid, input [15:0] a, b, input [31:0] c, output [31:0] y);
  assign y = a * b + c;
endmodule
