const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [640, 360, 56, 16, 16, 44];
const COLORS = ['#0b62c4', '#c4510b'];
const MIN_SECONDS = 0.02;

/** For each tool, how many cases it solves within each time. An unsolved case has the time Infinity. */
export function cactusPlot(tools: Record<string, readonly number[]>, limit: number): string {
  const count = Object.values(tools)[0].length;
  const x = (cases: number): string => (LEFT + ((WIDTH - LEFT - RIGHT) * cases) / count).toFixed(1);
  const share = (seconds: number): number =>
    Math.log(Math.max(seconds, MIN_SECONDS) / MIN_SECONDS) / Math.log(limit / MIN_SECONDS);
  const y = (seconds: number): string => (HEIGHT - BOTTOM - (HEIGHT - BOTTOM - TOP) * share(seconds)).toFixed(1);
  const grid = [0.1, 1, 10].flatMap((seconds) => [
    `<path d="M${LEFT} ${y(seconds)}H${x(count)}" stroke="#ddd"/>`,
    `<text x="${LEFT - 8}" y="${y(seconds)}" dy="4" text-anchor="end">${seconds} s</text>`,
  ]);
  for (let cases = 0; cases <= count; cases += 25)
    grid.push(`<text x="${x(cases)}" y="${HEIGHT - BOTTOM + 16}" text-anchor="middle">${cases}</text>`);
  const curves = Object.entries(tools).flatMap(([name, times], index) => {
    const solved = times.filter(Number.isFinite).toSorted((a, b) => a - b);
    return [
      `<polyline points="${solved.map((time, rank) => `${x(rank + 1)},${y(time)}`).join(' ')}" fill="none" stroke="${COLORS[index]}" stroke-width="2"/>`,
      `<text x="${LEFT + 12}" y="${TOP + 44 + 18 * index}" fill="${COLORS[index]}">${name}: ${solved.length} of ${count}</text>`,
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13">`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    ...grid,
    `<path d="M${LEFT} ${TOP}V${HEIGHT - BOTTOM}H${x(count)}" fill="none" stroke="#444"/>`,
    `<text x="${x(count / 2)}" y="${HEIGHT - 8}" text-anchor="middle">Cases solved, quickest first</text>`,
    ...curves,
    '</svg>\n',
  ].join('\n');
}
