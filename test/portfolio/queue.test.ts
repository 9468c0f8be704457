import { expect } from 'chai';
import { Queue, Share, type Queued } from '../../src/portfolio/pool/queue.js';

const jobOf = (share: Share, more: Partial<Queued> = {}) => ({ share, entry: 0, urgency: 1, ...more });

function queueOf(jobs: Queued[]) {
  const queue = new Queue<Queued>();
  for (const job of jobs) queue.add(job);
  return queue;
}

/** Takes turns in all threads, and gives each job's effort, its starts, and the thread of its last turn. */
function play(queue: Queue<Queued>, jobs: Queued[], turns: number, threads = [0], onTurn = (_job: Queued) => {}) {
  const records = jobs.map(() => ({ effort: 0, starts: 0, thread: -1 }));
  for (let count = 0; count < turns; count++) {
    const thread = threads[count % threads.length];
    const turn = queue.next(thread, threads);
    if (!turn) continue;
    const record = records[jobs.indexOf(turn.job)];
    expect(turn.isFirst || record.thread === thread || record.thread < 0, 'a job keeps its thread').to.equal(true);
    Object.assign(record, { effort: record.effort + turn.effort, starts: record.starts + +turn.isFirst, thread });
    onTurn(turn.job);
  }
  return records;
}

describe('the queue of jobs', () => {
  it('shares time by weight, however many jobs a preset has', () => {
    const [heavy, light] = [new Share(3), new Share(1)];
    const jobs = [jobOf(heavy), ...Array.from({ length: 20 }, () => jobOf(light))];
    const [first, ...others] = play(queueOf(jobs), jobs, 4000);
    expect(first.effort / others.reduce((sum, { effort }) => sum + effort, 0)).to.be.closeTo(3, 0.05);
    for (const { effort } of others) expect(effort).to.be.closeTo(others[0].effort, 40);
  });

  it('starts small cones first, and starves no large one', () => {
    const share = new Share(1);
    const jobs = [jobOf(share, { entry: 500 }), jobOf(share, { entry: 1 })];
    const queue = queueOf(jobs);
    expect(play(queue, jobs, 10).map(({ starts }) => starts)).to.deep.equal([0, 1]);
    expect(play(queue, jobs, 100)[0].effort).to.be.above(1000);
  });

  it('gives more to the preset that decides goals, until it stops doing so', () => {
    const jobs = [jobOf(new Share(1)), jobOf(new Share(1))];
    const queue = queueOf(jobs);
    const [lucky, other] = play(queue, jobs, 200, [0], (job) => void (job === jobs[0] && job.share.results++));
    expect(lucky.effort / other.effort).to.be.within(2, 5);
    play(queue, jobs, 3000);
    const [former, still] = play(queue, jobs, 500);
    expect(former.effort / still.effort).to.be.closeTo(1, 0.15);
  });

  it('starts a second heavy job in the other thread, even if the busier one asks first', () => {
    const jobs = [600, 600, 90].map((weight) => jobOf(new Share(weight)));
    const queue = queueOf([jobs[0], jobs[2]]);
    expect([0, 1].map((thread) => queue.next(thread, [0, 1])!.job)).to.deep.equal([jobs[0], jobs[2]]);
    queue.add(jobs[1]);
    for (let turn = 0; turn < 5; turn++) expect(queue.next(0, [0, 1])!.job).to.equal(jobs[0]);
    expect(play(queue, jobs, 50, [0, 1])[1].thread).to.equal(1);
  });

  it('lets an early weight fade', () => {
    const jobs = [jobOf(new Share(1, 9)), jobOf(new Share(1))];
    const queue = queueOf(jobs);
    const ratioIn = (turns: number) => {
      const [early, steady] = play(queue, jobs, turns);
      return early.effort / steady.effort;
    };
    expect(ratioIn(30)).to.be.above(4);
    ratioIn(1000);
    expect(ratioIn(200)).to.be.closeTo(1, 0.1);
  });

  it('lets a late preset save up no time', () => {
    const jobs = [jobOf(new Share(1)), jobOf(new Share(1))];
    const queue = queueOf([jobs[0]]);
    play(queue, jobs, 500);
    queue.add(jobs[1]);
    const [old, late] = play(queue, jobs, 200);
    expect(late.effort / old.effort).to.be.closeTo(1, 0.1);
  });

  it('spreads jobs over threads, and has an idle thread take one over', () => {
    const share = new Share(1);
    const jobs = Array.from({ length: 4 }, () => jobOf(share));
    const queue = queueOf(jobs);
    const records = play(queue, jobs, 400, [0, 1]);
    expect(records.map(({ thread }) => thread).sort()).to.deep.equal([0, 0, 1, 1]);
    const kept = jobs.filter((job, index) => records[index].thread === 0 || void queue.remove(job));
    expect(play(queue, kept, 100, [0, 1]).map(({ thread }) => thread)).to.have.members([0, 1]);
  });

  it('keeps a job with a home in that thread', () => {
    const jobs = [jobOf(new Share(1), { home: 0 }), jobOf(new Share(1), { home: 0 })];
    expect(play(queueOf(jobs), jobs, 50, [0, 1]).map(({ thread }) => thread)).to.deep.equal([0, 0]);
  });
});
