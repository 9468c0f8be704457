// RTLIL for tests, written by hand.

/** A cell on one line: `PORT=signal` connects, and `NAME:value` is a parameter. */
export function cell(type: string, name: string, ...parts: string[]) {
  const lines = parts.map((part) => part.replace(/^(\w+)=/, 'connect \\$1 ').replace(/^(\w+):/, 'parameter \\$1 '));
  return `cell ${type} ${name}\n${lines.join('\n')}\nend\n`;
}

export const binary = (type: string, a: string, b: string, y: string) =>
  cell(type, `$${y}`, 'A_SIGNED:0', 'B_SIGNED:0', `A=${a}`, `B=${b}`, `Y=${y}`);

/** A counter in a process that `proc` has not seen, with an asynchronous reset, and a check that it is not 3. */
export const COUNTER = String.raw`autoidx 3
attribute \top 1
module \counter
  parameter \W 4
  wire input 1 \clk
  wire input 2 \rst_n
  wire input 3 \go
  attribute \init 4'0000
  wire width 4 output 4 \count
  wire width 4 $next
  wire width 4 $more
  wire $ok
  wire $reset
  ${cell('$logic_not', '$1', 'A_SIGNED:0', 'A=\\rst_n', 'Y=$reset')}
  ${binary('$add', '\\count', "1'1", '$more')}
  ${binary('$ne', '\\count', '3', '$ok')}
  process $2 # comment
    assign $next \count
    switch $reset
      case 1'1
        assign $next 4'0
      case
        switch { \go \count [3] }
          case 2'10 , 2'11
            assign $next $more
        end
    end
    sync posedge \clk
      update \count $next
    sync negedge \rst_n
      update \count $next
  end
  attribute \src "counter.py:12"
  ${cell('$check', '\\not_three', 'FLAVOR:"assert"', 'TRG_ENABLE:0', 'A=$ok', "EN=1'1", 'TRG={ }')}
end
`;

/** A memory of four words with a port that reads at the clock, and a choice between its output and its input. */
export const STORE = String.raw`module \store
  wire input 1 \clk
  wire width 2 input 2 \address
  wire width 4 input 3 \data
  wire width 2 input 4 \pick
  wire width 4 output 5 \word
  wire width 4 output 6 \chosen
  wire width 0 input 7 \nothing
  memory width 4 size 4 \words
  ${cell('$meminit_v2', '$1', 'MEMID:"\\\\words"', 'PRIORITY:0', 'ADDR={ }', "DATA=16'0100001100100001", "EN=4'1111")}
  ${cell('$memwr_v2', '$2', 'MEMID:"\\\\words"', 'PORTID:0', 'CLK_ENABLE:1', 'CLK_POLARITY:1', 'CLK=\\clk', 'ADDR=\\address', 'DATA=\\data', "EN=4'1000")}
  ${cell('$memrd_v2', '$3', 'MEMID:"\\\\words"', 'CLK_ENABLE:1', 'CLK_POLARITY:1', 'CE_OVER_SRST:0', "INIT_VALUE:4'0111", "SRST_VALUE:4'x", "ARST_VALUE:4'x", "TRANSPARENCY_MASK:1'1", "COLLISION_X_MASK:1'0", 'CLK=\\clk', "EN=1'1", "SRST=1'0", "ARST=1'0", 'ADDR=\\address', 'DATA=\\word')}
  ${cell('$pmux', '$4', "A=4'0", 'B={ \\word \\data }', 'S=\\pick', 'Y=\\chosen')}
end
`;
