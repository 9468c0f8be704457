// A valid/ready handshake through a skid buffer: assume the rules on the way in, and prove them on the way out.
//
//   rtlprove check handshake.sv --reset rst
module handshake #(parameter W = 8) (
  input clk, rst,
  input in_valid, output in_ready, input [W-1:0] in_data,
  output out_valid, input out_ready, output [W-1:0] out_data
);
  logic parked;
  logic [W-1:0] parked_data;

  assign in_ready = !parked;
  assign out_valid = in_valid || parked;
  assign out_data = parked ? parked_data : in_data;

  always_ff @(posedge clk) begin
    parked <= !rst && out_valid && !out_ready;
    if (in_ready) parked_data <= in_data;
  end

  default clocking @(posedge clk); endclocking
  default disable iff (rst);

  // An offer stands, unchanged, until it is taken.
  property persistent(valid, ready, data);
    valid && !ready |=> valid && $stable(data);
  endproperty

  sender_waits: assume property (persistent(in_valid, in_ready, in_data));
  receiver_answers: assume property (out_valid |-> ##[0:3] out_ready);

  offer_stands: assert property (persistent(out_valid, out_ready, out_data));
  accepts_soon: assert property (in_valid |-> ##[0:3] in_ready);
  back_pressure: cover property (in_valid && in_ready ##1 !in_ready [*2] ##1 in_ready);
endmodule
