// A SHA-256 core that does one round a cycle. It takes `chain` and `block` at `start`, and raises `done` 65 cycles
// later. Its sums are grouped for timing, and its schedule is a shift register: neither is as in sha256.c.
module sha256 (
  input clk, start,
  input [255:0] chain,
  input [511:0] block,
  output ready,
  output reg done = 0,
  output [255:0] digest
);
  localparam [2047:0] CONSTANTS = {
    256'h428a2f98_71374491_b5c0fbcf_e9b5dba5_3956c25b_59f111f1_923f82a4_ab1c5ed5,
    256'hd807aa98_12835b01_243185be_550c7dc3_72be5d74_80deb1fe_9bdc06a7_c19bf174,
    256'he49b69c1_efbe4786_0fc19dc6_240ca1cc_2de92c6f_4a7484aa_5cb0a9dc_76f988da,
    256'h983e5152_a831c66d_b00327c8_bf597fc7_c6e00bf3_d5a79147_06ca6351_14292967,
    256'h27b70a85_2e1b2138_4d2c6dfc_53380d13_650a7354_766a0abb_81c2c92e_92722c85,
    256'ha2bfe8a1_a81a664b_c24b8b70_c76c51a3_d192e819_d6990624_f40e3585_106aa070,
    256'h19a4c116_1e376c08_2748774c_34b0bcb5_391c0cb3_4ed8aa4a_5b9cca4f_682e6ff3,
    256'h748f82ee_78a5636f_84c87814_8cc70208_90befffa_a4506ceb_bef9a3f7_c67178f2
  };

  reg busy = 0;
  reg [5:0] round = 0;
  reg [31:0] a, b, c, d, e, f, g, h;
  reg [255:0] saved;
  reg [511:0] schedule;

`ifdef WRONG_CONSTANT
  wire [31:0] k = round == 41 ? 32'ha81a664a : CONSTANTS[32 * (63 - round) +: 32];
`else
  wire [31:0] k = CONSTANTS[32 * (63 - round) +: 32];
`endif

  wire [31:0] w0 = schedule[511:480], w1 = schedule[479:448], w9 = schedule[223:192], w14 = schedule[63:32];
  wire [31:0] small0 = {w1[6:0], w1[31:7]} ^ ({w1[17:0], w1[31:18]} ^ (w1 >> 3));
  wire [31:0] small1 = {w14[16:0], w14[31:17]} ^ ({w14[18:0], w14[31:19]} ^ (w14 >> 10));
  wire [31:0] big0 = {a[21:0], a[31:22]} ^ {a[12:0], a[31:13]} ^ {a[1:0], a[31:2]};
  wire [31:0] big1 = {e[24:0], e[31:25]} ^ {e[10:0], e[31:11]} ^ {e[5:0], e[31:6]};
  wire [31:0] choice = g ^ (e & (f ^ g));
  wire [31:0] majority = (a & b) | (c & (a | b));
  wire [31:0] early = (k + w0) + h;

  assign ready = !busy;
  assign digest = {
    saved[255:224] + a, saved[223:192] + b, saved[191:160] + c, saved[159:128] + d,
    saved[127:96] + e, saved[95:64] + f, saved[63:32] + g, saved[31:0] + h
  };

  always @(posedge clk) begin
    done <= busy && round == 63;
    if (busy) begin
      {b, c, d, f, g, h} <= {a, b, c, e, f, g};
      a <= (early + (big0 + majority)) + (big1 + choice);
      e <= (early + d) + (big1 + choice);
      schedule <= {schedule[479:0], (w0 + w9) + (small0 + small1)};
      round <= round + 1;
      busy <= round != 63;
    end else if (start) begin
      {a, b, c, d, e, f, g, h} <= chain;
      saved <= chain;
      schedule <= block;
      busy <= 1;
    end
  end
endmodule
