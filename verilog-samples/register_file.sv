// A register file that writes one cycle late and forwards, against one that writes at once. Neither the 64-bit
// multiplier nor the 65,536 words become gates: the proof needs only that equal operands give equal products.
module register_file #(parameter WIDTH = 64, ADDRESS = 16) (
  input logic clk, enable,
  input logic [ADDRESS-1:0] source, destination,
  input logic [WIDTH-1:0] factor
);
  logic [WIDTH-1:0] prompt [2**ADDRESS] = '{default: 1};
  logic [WIDTH-1:0] late [2**ADDRESS] = '{default: 1};
  logic waiting = 0;
  logic [ADDRESS-1:0] waiting_address;
  logic [WIDTH-1:0] waiting_word;

  wire [WIDTH-1:0] forwarded = waiting && waiting_address == source ? waiting_word : late[source];

  always_ff @(posedge clk) begin
    if (enable) prompt[destination] <= prompt[source] * factor;
    if (waiting) late[waiting_address] <= waiting_word;
    waiting <= enable;
    waiting_address <= destination;
    waiting_word <= forwarded * factor;
  end

  same_operand: assert property (@(posedge clk) forwarded == prompt[source]);
endmodule
