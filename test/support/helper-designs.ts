// Designs whose assertion `goal` is true, and inductive only with a helper assertion about the register `about`.

const block = (body: string, goal: string) => `module top(input clk, rst, go, other, input [7:0] in);
  reg [7:0] noise; always @(posedge clk) noise <= in;
  ${body}
  goal: assert property (@(posedge clk) ${goal});
endmodule`;

export const NEEDS_HELPER: Record<string, { text: string; about: string }> = {
  'a counter that wraps early': {
    about: 'count',
    text: block(
      'reg [15:0] count; always @(posedge clk) if (rst) count <= 0; else if (go) count <= count == 99 ? 0 : count + 1;',
      'count != 5000',
    ),
  },
  'two counters a fixed distance apart': {
    about: 'ahead',
    text: block(
      `reg [15:0] behind, ahead;
       always @(posedge clk or posedge rst)
         if (rst) begin behind <= 0; ahead <= 7; end
         else if (go) begin behind <= behind + 1; ahead <= ahead + 1; end`,
      'behind != 100 || ahead != 4203',
    ),
  },
  'a ring with one token': {
    about: 'ring',
    text: block(
      'reg [11:0] ring; always @(posedge clk) if (rst) ring <= 1; else if (go) ring <= {ring[10:0], ring[11]};',
      '!(ring[3] && ring[8])',
    ),
  },
  'the pointers and the level of a queue': {
    about: 'level',
    text: block(
      `reg [3:0] head, tail; reg [4:0] level;
       wire push = go && level != 16, pop = other && level != 0;
       always @(posedge clk)
         if (rst) begin head <= 0; tail <= 0; level <= 0; end
         else begin head <= head + push; tail <= tail + pop; level <= level + push - pop; end`,
      'level == 0 |-> head == tail',
    ),
  },
  'a timer that only runs in one state': {
    about: 'sub.timer',
    text: `module unit(input clk, rst, go, other, output reg alarm);
      enum logic [1:0] {IDLE, ARMED, RUN} state; reg signed [11:0] timer;
      always @(posedge clk)
        if (rst) begin state <= IDLE; timer <= 0; alarm <= 0; end
        else case (state)
          IDLE: if (go) state <= ARMED;
          ARMED: if (other) begin state <= RUN; alarm <= timer != 0; end
          default: if (go) begin state <= IDLE; timer <= 0; end else timer <= timer + 1;
        endcase
      endmodule
      ${block('wire alarm; unit sub(.*);', 'other |=> !alarm')}`,
  },
};
