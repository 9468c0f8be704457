// A FIFO of eight words. Its pointers have one more bit than an address, which tells full from empty.
module fifo (
  input clk, push, pop,
  input [15:0] in,
  output [15:0] out,
  output empty, full
);
  reg [15:0] words [0:7];
  reg [3:0] read = 0, write = 0;

  assign empty = read == write;
`ifdef EARLY_FULL
  assign full = write - read == 4'd7;
`else
  assign full = write - read == 4'd8;
`endif
  assign out = words[read[2:0]];

  always @(posedge clk) begin
    if (push && !full) begin
      words[write[2:0]] <= in;
      write <= write + 1;
    end
    if (pop && !empty) read <= read + 1;
  end
endmodule
