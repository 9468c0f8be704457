// Compares every engine with explicit-state search:
//   node bench/run.mjs bench/random-models.ts COUNT [FIRST_SEED] [ENGINE...]
import { compareEngines } from '../test/support/compare-engines.js';

const [count = '1000', first = '0', ...engines] = process.argv.slice(2);
const tally = { goals: 0, reachable: 0, differences: 0, undecided: 0 };
for (let done = 1; done <= Number(count); done++) {
  const { differences, undecided, depths } = await compareEngines(
    Number(first) + done - 1,
    engines.length > 0 ? engines : undefined,
  );
  for (const difference of [...differences, ...undecided]) console.log(difference);
  tally.undecided += undecided.length;
  tally.goals += depths.length;
  tally.reachable += depths.filter(Number.isFinite).length;
  tally.differences += differences.length;
  if (done % 1000 === 0 || done === Number(count)) {
    console.log(
      `${done} models, ${tally.goals} goals (${tally.reachable} reachable), ${tally.differences} differences, ${tally.undecided} left open`,
    );
  }
}
process.exitCode = tally.differences > 0 ? 1 : 0;
