// A packet switch: each input has a queue, and each output an arbiter and a count of credits for the buffer behind it.
// docs/sign-off.md takes it from the first run to sign-off. MENDED removes its fault, and COMPLETE adds the assertions
// that coverage shows to be missing.
package switch_pkg;
  localparam int PORTS = 2;
  typedef enum logic [1:0] {READ, WRITE, REPLY} kind_t;
  typedef struct packed {
    logic [$clog2(PORTS)-1:0] destination;
    kind_t kind;
    logic [3:0] payload;
  } packet_t;
endpackage

module queue import switch_pkg::*; (
  input logic clk, rst_n, push, pop,
  input packet_t in,
  output packet_t head,
  output logic empty, full
);
  packet_t first, second;
  logic [1:0] count;
  assign empty = count == 0;
  assign full = count == 2;
  assign head = first;

  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) count <= 0;
    else count <= count + push - pop;

  always_ff @(posedge clk) begin
    if (push && (empty || pop)) first <= in;
    else if (pop) first <= second;
    if (push) second <= in;
  end

  default clocking @(posedge clk); endclocking
  default disable iff (!rst_n);
  no_overflow: assert property (full |-> !push);
  no_underflow: assert property (empty |-> !pop);
  in_range: assert property (count <= 2);
  head_waits: assert property (!empty && !pop |=> !empty && $stable(head));
  arrives: assert property (push && empty |=> !empty && head == $past(in));
  fills: cover property (full);
`ifdef COMPLETE
  follows: assert property (push && !empty && !pop ##1 pop |=> head == $past(in, 2));
`endif
endmodule

module arbiter import switch_pkg::*; (
  input logic clk, rst_n, enable,
  input logic [PORTS-1:0] request,
  output logic [PORTS-1:0] grant
);
  logic [PORTS-1:0] behind, preferred, candidates;
  assign preferred = request & behind;
  assign candidates = preferred != 0 ? preferred : request;
  assign grant = enable ? candidates & -candidates : '0;

  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) behind <= '0;
    else if (grant != 0) behind <= -grant & ~grant;

  default clocking @(posedge clk); endclocking
  default disable iff (!rst_n);
  one_grant: assert property ($onehot0(grant));
  asked_for: assert property ((grant & ~request) == 0);
  never_idle: assert property (enable && request != 0 |-> grant != 0);
  takes_turns: assert property (grant != 0 ##1 $countones(request) > 1 |-> grant != $past(grant));
endmodule

module credits #(parameter int LIMIT = 3) (
  input logic clk, rst_n, spend, refund,
  output logic available,
  output logic [2:0] count
);
  assign available = count != 0;

  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) count <= LIMIT;
`ifdef MENDED
    else if (refund && !spend) count <= count + 1;
`else
    else if (refund) count <= count + 1;
`endif
    else if (spend && !refund) count <= count - 1;

  default clocking @(posedge clk); endclocking
  default disable iff (!rst_n);
  within_limit: assert property (count <= LIMIT) else $error("%0d credits of %0d", count, LIMIT);
  no_debt: assert property (spend |-> count != 0);
  runs_out: cover property (!available);
endmodule

module switch import switch_pkg::*; (
  input logic clk, rst_n,
  input logic [PORTS-1:0] in_valid,
  input packet_t [PORTS-1:0] in_packet,
  output logic [PORTS-1:0] in_ready,
  output logic [PORTS-1:0] out_valid,
  output packet_t [PORTS-1:0] out_packet,
  input logic [PORTS-1:0] out_credit
);
  localparam int LIMIT = 3;
  packet_t [PORTS-1:0] head;
  logic [PORTS-1:0] empty, full;
  logic [PORTS-1:0][PORTS-1:0] grant;
  assign in_ready = ~full;

  default clocking @(posedge clk); endclocking
  default disable iff (!rst_n);

  for (genvar i = 0; i < PORTS; i++) begin : ingress
    wire pop = grant[head[i].destination][i];
    queue queue(.clk, .rst_n, .push(in_valid[i] && in_ready[i]), .pop, .in(in_packet[i]), .head(head[i]), .empty(empty[i]), .full(full[i]));
  end

  for (genvar o = 0; o < PORTS; o++) begin : egress
    logic [PORTS-1:0] request;
    logic available;
    logic [2:0] count;
    always_comb begin
      out_packet[o] = '0;
      for (int i = 0; i < PORTS; i++) begin
        request[i] = !empty[i] && head[i].destination == o;
        if (grant[o][i]) out_packet[o] = head[i];
      end
    end
    assign out_valid[o] = grant[o] != 0;
    arbiter arbiter(.clk, .rst_n, .enable(available), .request, .grant(grant[o]));
    credits #(LIMIT) credits(.clk, .rst_n, .spend(out_valid[o]), .refund(out_credit[o]), .available, .count);

    // The buffer behind this output, as far as the switch must know it.
    logic [2:0] buffered;
    always_ff @(posedge clk or negedge rst_n)
      if (!rst_n) buffered <= 0;
      else buffered <= buffered + out_valid[o] - out_credit[o];
    returns_what_it_holds: assume property (out_credit[o] |-> buffered != 0);
    buffer_has_room: assert property (out_valid[o] |-> buffered < LIMIT);
    right_output: assert property (out_valid[o] |-> out_packet[o].destination == o);
    back_to_back: cover property (out_valid[o] [*3]);
  end
endmodule
