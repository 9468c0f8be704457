// The files that are damaged. They are small, so that one change is a large part of each.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const STRINGS = /\/\/.*|'((?:[^'\\\n]|\\.)*)'|"((?:[^"\\\n]|\\.)*)"|`((?:[^`\\]|\\[^])*)`/g;

export function samplesIn(folder: string, name: RegExp) {
  const names = readdirSync(folder).filter((each) => name.test(each));
  return names.sort().map((each) => readFileSync(join(folder, each), 'latin1'));
}

/** The code in the strings of some test files, which between them use every construct that is read. */
export function snippetsIn(folder: string, name: RegExp) {
  return samplesIn(folder, name)
    .flatMap((text) => [...text.matchAll(STRINGS)].map((match) => match[1] ?? match[2] ?? match[3] ?? ''))
    .filter((text) => text.includes(';') && !/\$\{|error:/.test(text) && text.length < 2000)
    .map((text) => text.replace(/\\([^])/g, (_, escaped) => (escaped === 'n' ? '\n' : escaped)));
}

export const SPECC = [
  `event e; int x; bit[7:0] b;
behavior A(in int i, out int o) { void main() { x = 42; notify e; o = i + b[3:0] @ b[7]; waitfor(1); } };
behavior B() { void main() { wait(e); if (x < 0) ERROR:; } };
behavior Main { int p, q; A a(p, q); B c(); int main() { par { a.main(); c.main(); } assert(q != 3); return 0; } };`,
];

export const C_WITH_SIGNALS = [
  `extern const unsigned char x[], n[]; extern const _Bool a[]; extern const unsigned CBMC_bound;
int main() { unsigned cycle = 0; WAITFOR(a[cycle]); for (int i = 0; i < CBMC_bound; i++) assert(n[i] < 8 || x[i + 1]); }`,
  `struct S { _Bool a; unsigned char x, y; }; extern struct S top; extern const unsigned bound;
int main() { top.x = 3; set_inputs(); next_timeframe(); __CPROVER_assume(top.a); assert(top.y != bound); }`,
  `extern const unsigned char x, y;
int main() { int last[2] = {0}; while (1) { last[x & 1] = y; next_cycle(); assert(last[0] < 256); } }`,
];

export const BTOR2 = [
  `; a counter
1 sort bitvec 1\n2 sort bitvec 4\n3 input 1 go\n4 zero 2\n5 state 2 count\n6 init 2 5 4\n7 inc 2 5\n8 ite 2 3 7 5
9 next 2 5 8\n10 constd 2 -1\n11 eq 1 5 10\n12 bad 11 full\n13 constraint -3\n14 fair 3\n15 justice 2 11 -3\n16 output 7
17 slice 1 5 3 3\n18 uext 2 17 3\n19 sort bitvec 8\n20 concat 19 18 5\n21 consth 19 fe\n22 smulo 1 20 21\n23 rol 19 20 21
24 redxor 1 23\n25 implies 1 22 24\n26 bad 25\n`,
  `1 sort bitvec 1\n2 sort bitvec 2\n3 sort array 2 2\n4 sort array 1 3\n5 const 2 10\n6 state 3 memory\n7 init 3 6 5
8 input 2 address\n9 read 2 6 8\n10 write 3 6 8 -9\n11 next 3 6 10\n12 state 4\n13 input 1\n14 read 3 12 13\n15 neq 1 14 6
16 bad 15 ; differ\n17 write 4 12 13 10\n18 next 4 12 17\n19 sdiv 2 9 8\n20 ones 2\n21 slte 1 19 20\n22 constraint 21\n`,
];

export const ASCII_AIGER = [
  'aag 7 2 1 2 4\n2\n4\n6 8\n6\n7\n8 4 10\n10 13 15\n12 2 6\n14 3 7\ni0 enable\ni1 reset\no0 Q\no1 !Q\nl0 state\nc\nnote\n',
  'aag 5 1 2 0 2 1 1 1 1\n2\n4 10 1\n6 9 6\n8\n3\n2\n4\n7\n2\n8 4 2\n10 9 6\nb0 bad\nc0 calm\nj0 live\nf0 fair\n',
];

export const BINARY_AIGER = [
  'aig 5 2 0 2 3\n10\n6\n\x02\x02\x03\x02\x01\x02i0 x\ni1 y\no0 s\no1 c\nc\nhalf adder\n',
  'aig 102 98 2 0 2 1 1 1 1\n204 1\n203 200\n202\n3\n2\n4\n7\n2\n\x02\xc6\x01\x01\x85\x01l0 state\n',
];

export const PROJECTS = [
  `[tasks]\na.* b : x y\nab default\n[options]\nmode bmc\nx: depth 3\n~y:\nskip 1\n--\nexpect pass,fail\ntimeout 5
[engines]\nsmtbmc --keep-going z3\nbtor btormc\n[script]\nread -define W=2; read -formal top.sv\nchparam -set P 2 top
prep -top top\nchformal -assert -skip 2 t:$check c:q %d\ncutpoint top/w:r\n[files]\ntop.sv\nother.sv ../top.sv\n`,
  `[options]\nmode live\nmulticlock on\n[engines]\naiger suprove\n[script]\nverilog_defaults -add -DA=1 -I.
read_verilog -sv -formal "t*.sv" # all\nhierarchy -top top -chparam P 3\nproc; flatten\nselect -set s top/p top/w:a %u
chformal -assert2assume @s\nsetattr -set keep 1 w:*\nscript more.ys\ntribuf -formal\ndelete top/q\n[file b.sv]\nmodule b; endmodule\n`,
];

export const MEMORIES = ['// boot\n00 1_f xz\n@5 /* gap */ Ab\n@2\nff 7\n', '0101\n1x1z\n@3 1111_0000\n0\n'];

export const FILE_LISTS = [
  `// sources\n+incdir+a+b\n+define+A=1+B\n-DC="x y" -U D\n-y lib +libext+.v\n-v "a b.v" \\\n/* old\n.sv */ -sv
-F inner.f # more\n-P W=3\n\${PATH}/top.sv $(PATH) $PATH\n`,
];

export const TASKS = [
  `# nightly\nfirst: check top.sv -D A=1 -p 'a != "b"' \\\n  --bound 3\nsecond.2: autocheck -f inner.f "a \\"b\\".v" c\\ d.v\n`,
];

export const WAIVERS = [
  '# known\ntop.*.r?  # legacy\nlatch\noverflow rtl/top.sv:12 # wraps\n* vendor/*\n',
  `// rtlprove waive latch, overflow: meant\nreg r;\n/* rtlprove waive-begin latch */\nwire w; // rtlprove: waive
// rtlprove waive-end\n`,
];

/** What the damaged files refer to. */
export const NEIGHBOURS = {
  'top.sv': `module top #(P = 1) (input clk, a, b, c, input [7:0] x, y, input [2:0] n); reg [P:0] r = 0;
    always @(posedge clk) begin r <= x; p: assert (r != 3); q: cover (a); end endmodule`,
  'hexadecimal.sv': 'module top; reg [7:0] m [2:9]; initial $readmemh("mutant.mem", m); endmodule',
  'binary.sv': 'module top; reg [7:0] m [4][2]; initial $readmemb("mutant.mem", m, 3, 0); endmodule',
  'more.ys': 'opt -fast\nmemory\n',
  'inner.f': 'top.sv\n',
};
