// Functions of four variables as 16-bit truth tables, and their irredundant sums of products (Minato and Morreale).

export const ALL_ONES = 0xffff;
/** The truth table of each variable. */
export const PROJECTIONS = [0xaaaa, 0xcccc, 0xf0f0, 0xff00];

/** Bit 2v says that variable v occurs positively, and bit 2v+1 negatively. */
export type SmallCube = number;

function cofactor(table: number, variable: number, value: boolean): number {
  const shift = 1 << variable;
  const half = table & (value ? PROJECTIONS[variable] : ~PROJECTIONS[variable]);
  return value ? half | (half >> shift) : half | (half << shift);
}

/** Appends to `cubes` a cover that lies between `lower` and `upper`, and returns its function. */
function cover(lower: number, upper: number, variable: number, prefix: SmallCube, cubes: SmallCube[]): number {
  if (lower === 0) return 0;
  if (upper === ALL_ONES) {
    cubes.push(prefix);
    return ALL_ONES;
  }
  const lower0 = cofactor(lower, variable, false);
  const lower1 = cofactor(lower, variable, true);
  const upper0 = cofactor(upper, variable, false);
  const upper1 = cofactor(upper, variable, true);
  const off = cover(lower0 & ~upper1, upper0, variable - 1, prefix | (2 << (2 * variable)), cubes);
  const on = cover(lower1 & ~upper0, upper1, variable - 1, prefix | (1 << (2 * variable)), cubes);
  const either = cover((lower0 & ~off) | (lower1 & ~on), upper0 & upper1, variable - 1, prefix, cubes);
  return (off & ~PROJECTIONS[variable]) | (on & PROJECTIONS[variable]) | either;
}

const covers = new Map<number, SmallCube[]>();
const clauseCounts = new Uint8Array(ALL_ONES + 1);

export function sumOfProducts(table: number): readonly SmallCube[] {
  let cubes = covers.get(table);
  if (!cubes) {
    covers.set(table, (cubes = []));
    cover(table, table, 3, 0, cubes);
  }
  return cubes;
}

/** How many clauses define a variable as this function. */
export function clauseCount(table: number): number {
  return (clauseCounts[table] ||= sumOfProducts(table).length + sumOfProducts(table ^ ALL_ONES).length);
}

/** Moves the first `count` variables, in order, to the places whose bits are set in `places`. */
export function spread(table: number, count: number, places: number): number {
  for (let variable = count - 1, place = 3; variable >= 0; place--) {
    if (!((places >> place) & 1)) continue;
    if (variable === place) break;
    if (variable < 1 && place >= 1) table = (table & 0x9999) | ((table & 0x2222) << 1) | ((table & 0x4444) >> 1);
    if (variable < 2 && place >= 2) table = (table & 0xc3c3) | ((table & 0x0c0c) << 2) | ((table & 0x3030) >> 2);
    if (place === 3) table = (table & 0xf00f) | ((table & 0x00f0) << 4) | ((table & 0x0f00) >> 4);
    variable--;
  }
  return table;
}
