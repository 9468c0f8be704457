// A FIFO between two unrelated clocks. Each side sees the other's pointer through two flip-flops, in Gray code.
//
//   rtlprove check async-fifo.sv                 proves that it never overflows or underflows
//   rtlprove check async-fifo.sv -P GRAY=0       fails: a binary pointer can be caught half changed
//
// A model has no metastability of its own, so the synchronizer adds it: the first edge after an update of the source
// may catch any of the bits at their old values.
module synchronizer #(parameter W = 3) (
  input source_clk, clk,
  input [W-1:0] in,
  output logic [W-1:0] out = 0
);
  logic [W-1:0] earlier = 0, caught = 0;
  logic changed = 0, seen = 0;
  (* anyseq *) logic [W-1:0] late;

  always_ff @(posedge source_clk) begin
    earlier <= in;
    changed <= !seen;
  end

  always_ff @(posedge clk) begin
    caught <= changed != seen ? in & ~late | earlier & late : in;
    seen <= changed;
    out <= caught;
  end
endmodule

module async_fifo #(parameter A = 2, W = 8, GRAY = 1) (
  input write_clk, write,
  input [W-1:0] write_data,
  output full,
  input read_clk, read,
  output [W-1:0] read_data,
  output empty
);
  localparam DEPTH = 1 << A;
  typedef logic [A:0] pointer_t;

  function automatic pointer_t encode(pointer_t count);
    return GRAY ? count ^ (count >> 1) : count;
  endfunction

  function automatic pointer_t decode(pointer_t code);
    for (int i = 0; i <= A; i++) decode[i] = GRAY ? ^(code >> i) : code[i];
  endfunction

  logic [W-1:0] slots [DEPTH];
  pointer_t written = 0, taken = 0, written_seen, taken_seen;

  synchronizer #(A + 1) to_reader (write_clk, read_clk, encode(written), written_seen);
  synchronizer #(A + 1) to_writer (read_clk, write_clk, encode(taken), taken_seen);

  // The writer works in bursts: when it has used up its room, it looks how far the reader has come.
  pointer_t limit = DEPTH;
  always_ff @(posedge write_clk) if (full) limit <= decode(taken_seen) + DEPTH;

  assign full = written == limit;
  assign empty = encode(taken) == written_seen;
  assign read_data = slots[taken[A-1:0]];

  always_ff @(posedge write_clk)
    if (write && !full) begin
      slots[written[A-1:0]] <= write_data;
      written <= written + 1;
    end

  always_ff @(posedge read_clk) if (read && !empty) taken <= taken + 1;

  // An underflow wraps the difference round, so this one bound excludes both.
  wire pointer_t fill = written - taken;
  always_comb no_overflow: assert (fill <= DEPTH);
  always_comb fills_up: cover (full && fill == DEPTH);
endmodule
