// x runs through the Fibonacci numbers and stops at 144. Three predicates show that it stays below 200, at any width:
//   rtlprove check verilog-samples/fibonacci.v --engine predicate -P WIDTH=2000
// With -P LIMIT=144 the assertion fails in step 11.
module fibonacci #(parameter WIDTH = 8, parameter LIMIT = 200) (input clk);
  reg [WIDTH-1:0] x = 1;
  reg [WIDTH-1:0] y = 0;

  always @(posedge clk) begin
    y <= x;
    if (x < 100) x <= x + y;
  end

  below_limit: assert property (@(posedge clk) x < LIMIT);
endmodule
