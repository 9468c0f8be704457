// mac.v with a register between the multiplier and the adder, which saves power while there are no valid operands.
module mac (input clk, valid, input [15:0] a, b, input [31:0] c, output [31:0] y);
  reg [31:0] product, addend;
  always @(posedge clk)
    if (valid) begin
      product <= b * a;
      addend <= c;
    end
  assign y = addend + product;
endmodule
