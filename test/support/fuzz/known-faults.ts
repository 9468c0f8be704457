// Where the oracles are known to misread the standard. Shrinking replaces every expression that a difference does not
// need, so one of these that is left in a shrunken design has a part in the difference.

const FAULTS: readonly { difference: RegExp; construct: RegExp; fault: string }[] = [
  {
    difference: /^verdicts: .*\bABC\b/,
    construct: /\d'\(\(/,
    fault: 'Yosys gives an operator in a size cast the width of its operands',
  },
  {
    difference: /^verdicts: .*\bABC\b/,
    construct: /\{\d+'\([a-z][\w.]*\)/,
    fault: 'Yosys gives a size cast in a concatenation the width of its operand',
  },
  {
    difference: /^values in Icarus:/,
    construct: /^(?=[^]*assign .*\b(z\d+) = .*4'\([a-z]\w*\))[^]*assign .*\b\1 = [^]*assign .*\b\1 = /,
    fault: 'Icarus lets the other drivers of a net change a signal that drives it',
  },
  {
    difference: /^values in Icarus:/,
    construct: /\w'\(\{\d+\{/,
    fault: 'Icarus does not cut a replication in a cast',
  },
  {
    difference: /^values in Icarus:/,
    construct: /\[(?:\$(?:un)?signed)?[^\]a-z]*(?:'s?[bdh][^\]g-z]*)? -: \d+\]/,
    fault: 'Icarus misplaces a constant -: that reaches out of range',
  },
  {
    difference: /^values in Icarus: step \d+: z\d+ /,
    construct: /assign .*\bz\d+ = [^]*assign .*\bz\d+ = /,
    fault: 'Icarus mishandles the drivers of a net that has several',
  },
];

/** What is wrong with the oracle, where that explains a difference on a shrunken design. */
export const knownFault = (difference: string, source: string) =>
  FAULTS.find((each) => each.difference.test(difference) && each.construct.test(source))?.fault;
