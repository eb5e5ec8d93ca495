// What can be measured of a page's looks. With SCREENSHOTS set to a folder, each page is also saved there to look at.
import axe from 'axe-core';
import type { Page } from 'playwright-core';

const SMALL_TARGETS = `[...document.querySelectorAll('main :is(button, .button, select, input:not([type=hidden], [type=checkbox]))')]
  .filter((each) => each.offsetHeight > 0 && each.offsetHeight < 44).map((each) => 'too small: ' + each.outerHTML)`;
const CUT_OFF = `[...document.querySelectorAll('main :is(td, .amount, strong, button, .button)')]
  .filter((each) => each.getBoundingClientRect().right > (each.closest('.card') ?? document.body).getBoundingClientRect().right)
  .map((each) => 'cut off: ' + each.outerHTML)`;

/** On a dark phone and on a light desktop. */
export async function faultsOn(page: Page, address: string) {
  const faults: string[] = [];
  await page.goto(address);
  await page.evaluate(axe.source);
  for (const [colorScheme, width] of [
    ['dark', 360],
    ['light', 1280],
  ] as const) {
    await Promise.all([page.emulateMedia({ colorScheme }), page.setViewportSize({ width, height: 800 })]);
    const { violations } = await page.evaluate<axe.AxeResults>(
      "axe.run({ resultTypes: ['violations'], preload: false })",
    );
    const found = violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .map(({ id, nodes }) => `${id} ${nodes[0].html}`);
    if (await page.evaluate('document.documentElement.scrollWidth > innerWidth')) found.push('too wide');
    found.push(...(await page.evaluate<string[]>(CUT_OFF)));
    if (width === 360) found.push(...(await page.evaluate<string[]>(SMALL_TARGETS)));
    faults.push(...found.map((fault) => `${address} ${colorScheme}: ${fault}`));
    const path = `${process.env.SCREENSHOTS}/${width}${new URL(address).pathname.replace(/\W/g, '-')}.png`;
    if (process.env.SCREENSHOTS) await page.screenshot({ path, fullPage: true });
  }
  return faults;
}
