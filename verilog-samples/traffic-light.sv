// A design without assertions, and with three faults for `rtlprove autocheck` to find: a latch, a state that is never
// left, and an index past the end of a table. With -D MENDED the report is quiet.
module traffic_light (
  input  logic       clk, rst_n, button,
  output logic [2:0] lamps
);
  typedef enum logic [1:0] {GREEN, AMBER, RED, RED_AMBER} phase_t;
`ifdef MENDED
  localparam logic [3:0] DURATION [4] = '{9, 2, 7, 1};
`else
  localparam logic [3:0] DURATION [3] = '{9, 2, 7};
`endif

  phase_t phase;
  logic [3:0] timer;
  wire expired = timer >= DURATION[phase];

  always_ff @(posedge clk or negedge rst_n)
    if (!rst_n) begin
      phase <= GREEN;
      timer <= 0;
    end else if (!expired) timer <= timer + 1;
    else begin
      timer <= 0;
      case (phase)
        GREEN: if (button) phase <= AMBER;
        AMBER: phase <= RED;
        RED: phase <= RED_AMBER;
`ifdef MENDED
        RED_AMBER: phase <= GREEN;
`endif
      endcase
    end

  always @*
    case (phase)
      GREEN: lamps = 3'b001;
      AMBER: lamps = 3'b010;
      RED: lamps = 3'b100;
`ifdef MENDED
      RED_AMBER: lamps = 3'b110;
`endif
    endcase
endmodule
