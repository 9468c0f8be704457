/** About so many lines of ordinary RTL: a chain of stages, each a module of its own with a state machine and a memory. */
export function generatedRtl(lines: number) {
  const stage = (index: number) => `module stage${index} #(parameter WIDTH = 16) (
  input logic clk, rst,
  input logic [WIDTH-1:0] in,
  output logic [WIDTH-1:0] out
);
  typedef enum logic [1:0] {IDLE, LOAD, MIX, SEND} phase_t;
  phase_t phase, next;
  logic [WIDTH-1:0] sum, store [8];
  logic [2:0] place;

  function automatic logic [WIDTH-1:0] mixed(input logic [WIDTH-1:0] word);
    mixed = word;
    for (int i = 0; i < 2; i++) mixed = {mixed[WIDTH-2:0], ^mixed} ^ ${index % 65536};
  endfunction

  always_comb begin
    next = phase;
    case (phase)
      IDLE: if (in != 0) next = LOAD;
      LOAD: next = MIX;
      MIX: if (place == ${index % 8}) next = SEND;
      default: next = IDLE;
    endcase
  end

  always_ff @(posedge clk)
    if (rst) begin
      phase <= IDLE;
      sum <= 0;
      place <= 0;
    end else begin
      phase <= next;
      place <= place + 1;
      if (phase == LOAD) store[place] <= in;
      else if (phase == MIX) sum <= sum + mixed(store[place]);
    end

  assign out = phase == SEND ? sum : '0;
endmodule
`;
  const indices = Array.from({ length: Math.round(lines / (stage(0).split('\n').length + 2)) }, (_, index) => index);
  const chain = indices.map(
    (index) =>
      `  logic [15:0] link${index};\n  stage${index} s${index} (.*, .in(${index > 0 ? `link${index - 1}` : 'in'}), .out(link${index}));\n`,
  );
  return `${indices.map(stage).join('\n')}module top(input clk, rst, input [15:0] in);\n${chain.join('')}endmodule\n`;
}
