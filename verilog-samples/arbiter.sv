// Liveness: a client that keeps asking is served in the end.
//
//   rtlprove check arbiter.sv                    proves it for a round-robin arbiter
//   rtlprove check arbiter.sv -P ROUND_ROBIN=0   finds a loop in which fixed priorities starve a client
module arbiter #(parameter N = 8, ROUND_ROBIN = 1) (
  input clk,
  input [N-1:0] request,
  output logic [N-1:0] grant
);
  // The clients after the one that was served last go first.
  logic [N-1:0] favoured = '1;
  wire [N-1:0] candidates = ROUND_ROBIN && |(request & favoured) ? request & favoured : request;

  assign grant = candidates & -candidates;

  always_ff @(posedge clk) if (|grant) favoured <= ~(grant | (grant - 1'b1));

  default clocking @(posedge clk); endclocking

  one_at_a_time: assert property ($onehot0(grant));

  for (genvar i = 0; i < N; i++) begin : client
    keeps_asking: assume property (request[i] && !grant[i] |=> request[i]);
    served: assert property (request[i] |-> s_eventually grant[i]);
  end
endmodule
