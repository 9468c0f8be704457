import { expect } from 'chai';
import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, type Browser } from 'playwright-core';
import { check } from '../../src/index.js';
import { folderWith } from '../support/command.js';
import { FIBONACCI } from '../support/systems.js';

const DESIGN = `module top(input clk, go, input [7:0] unused);
  typedef enum logic [1:0] {IDLE, BUSY, DONE} phase_t;
  phase_t phase = IDLE;
  logic [7:0] count = 0; // </pre><script>window.escaped = true</script>
  wire \\</script><b>bold = go;
  always @(posedge clk) begin count <= count + 1; if (count == 40) phase <= DONE; end
  never_done: assert property (@(posedge clk) phase != DONE);
  \\<i>stays : assert property (@(posedge clk) phase != BUSY);
  goes: assert property (@(posedge clk) s_eventually go);
endmodule`;

describe('the HTML report, in Chromium,', () => {
  let browser: Browser;
  before(async () => {
    const executablePath = process.env.CHROMIUM ?? execSync('command -v chromium', { encoding: 'utf8' }).trim();
    browser = await chromium.launch({ executablePath });
  });
  after(() => browser.close());

  async function open(text: string, options = {}) {
    const html = join(folderWith(), 'report.html');
    const junit = html.replace('.html', '.xml');
    const report = await check(['a.sv'], {
      sources: { 'a.sv': text },
      out: false,
      html,
      junit,
      timeout: 100,
      ...options,
    });
    const page = await browser.newPage();
    const problems: string[] = [];
    page.on('pageerror', (error) => problems.push(error.message));
    page.on('request', (request) => request.isNavigationRequest() || problems.push(request.url()));
    await page.goto(pathToFileURL(html).href);
    return { page, shown: page.locator('section:visible'), problems, report, junit };
  }

  it('opens on a failure, with its causes first, and can zoom, change radix, move the cursor and search', async () => {
    const { shown, problems } = await open(DESIGN);
    const valueOf = (name: string) => shown.locator('.signal', { hasText: name }).locator('.value').textContent();
    const ticks = () => shown.locator('.ruler text').allTextContents();
    expect(await shown.locator('h2').textContent()).to.equal('failed top.never_done');
    expect(await shown.locator('mark').textContent()).to.contain('never_done: assert');
    expect(await shown.locator('.key.failing').textContent()).to.equal('fails in step 41');
    expect(await shown.locator('.cause .name').allTextContents()).to.deep.equal(['phase', 'count']);
    expect([await valueOf('phase'), await valueOf('count')]).to.deep.equal(['DONE', '41']);
    await shown.getByLabel('Radix').selectOption('binary');
    expect(await valueOf('count')).to.equal('00101001');
    expect(await ticks()).not.to.contain('0');
    await shown.getByText('Fit').click();
    expect(await ticks()).to.contain('0');
    await shown.locator('.ruler svg').click({ position: { x: 2, y: 10 } });
    await shown.locator('.rows').press('ArrowRight');
    expect(await valueOf('count')).to.equal('00000001');
    for (let times = 0; times < 4; times++) await shown.getByText('Zoom in').click();
    expect(await ticks())
      .to.have.length.below(4)
      .and.to.contain('1');
    await shown.getByLabel('Find signals').fill('UNU');
    expect(await shown.locator('.signal .name').allTextContents()).to.deep.equal(['unused']);
    expect(problems).to.deep.equal([]);
  });

  it('has a tree of 1,000 properties with filters, and leads from a value to its statement', async () => {
    const { page, shown, problems } = await open(
      `module lane #(parameter FAILS = 0) (input clk, go);
        logic [3:0] n = 0;
        wire counts = go && n < 3 + FAILS;
        always @(posedge clk)
          if (counts) n <= n + 1;
        for (genvar k = 4; k < 13; k++) begin : at
          never: assert property (@(posedge clk) n != k) else $error("n is %0d", n);
        end
        moves: cover property (@(posedge clk) n == 1);
      endmodule
      module top(input clk, go);
        for (genvar b = 0; b < 10; b++) begin : bank
          for (genvar i = 0; i < 10; i++) begin : slot
            lane #(b > 6 && i == 3) lane(clk, go);
          end
        end
      endmodule`,
      { jobs: 1, timeout: undefined },
    );
    const links = page.locator('nav a:visible');
    const save = (name: string) =>
      process.env.SCREENSHOTS && page.screenshot({ path: join(process.env.SCREENSHOTS, name) });
    expect(await page.locator('nav a').count()).to.equal(1000);
    expect(await links.count()).to.be.below(20);
    expect(await shown.locator('h2').textContent()).to.equal('failed top.bank[7].slot[3].lane.at[4].never');
    await save('opening.png');

    await page.getByRole('button', { name: '3 failed' }).click();
    expect(await links.count()).to.equal(3);
    await page.getByLabel('Filter properties').fill('bank[9]');
    await links.click();
    await shown.locator('h2', { hasText: 'bank[9]' }).waitFor();

    const lane = shown.locator('.signal', { hasText: 'bank[9].slot[3].lane.n' }).locator('svg');
    await lane.click({ position: { x: (await lane.boundingBox())!.width / 2, y: 10 } });
    expect(await shown.locator('.driver p').textContent()).to.contain('n is 2 in step 2. In step 1, at a.sv:5');
    await shown.locator('.statement').getByText('counts').click();
    expect(await shown.locator('.driver p').textContent()).to.contain('counts is 1 in step 1. In step 1, at a.sv:3');
    await save('driver.png');
    await shown.locator('.causes tr').first().click();
    expect(await shown.locator('.ruler .value').textContent()).to.equal('3');
    expect(problems).to.deep.equal([]);
  });

  it('marks the loop of a lasso', async () => {
    const { page, shown, report } = await open(DESIGN);
    await page.locator('nav a', { hasText: 'goes' }).click();
    const { loop } = report.properties.find(({ name }) => name === 'top.goes')!;
    expect(await shown.locator('.key.loop').textContent()).to.equal(`repeats from step ${loop}`);
    expect(await shown.locator('.ruler rect.loop').count()).to.equal(1);
  });

  it("keeps the design's text as text, and so does the JUnit file", async () => {
    const { page, junit } = await open(DESIGN);
    expect(await page.evaluate('window.escaped')).to.equal(undefined);
    expect(await page.locator('b, i').count()).to.equal(0);
    expect(await page.locator('nav').textContent()).to.contain('<i>stays');
    expect(await page.locator('section:visible .rows').textContent()).to.contain('</script><b>bold');
    const names =
      await page.evaluate(`[...new DOMParser().parseFromString(${JSON.stringify(readFileSync(junit, 'utf8'))}, 'text/xml')
      .querySelectorAll('testcase')].map((each) => each.getAttribute('name'))`);
    expect(String(names)).to.match(/^top.never_done,top.*<i>stays ?,top.goes$/);
  });

  it('shows the invariant of a proof, and how its predicates were found', async () => {
    const { shown } = await open(FIBONACCI, { engine: 'predicate' });
    expect(await shown.locator('.invariant').textContent()).to.contain('x + y < 200');
    expect(await shown.locator('ol').textContent()).to.contain('weakest preconditions');
  });
});
