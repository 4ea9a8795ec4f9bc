// For the tests in tests/extra that drive real Chromium.
import axe from "axe-core";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";

export const LAPTOP = { width: 1280, height: 800 };
export const PHONE = { width: 375, height: 740 };

/** Gives the function that opens a page. A test fails if its page logs an error or asks anything of another server. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
  });
  afterAll(() => browser?.close());
  return async (url, { expectedErrors = /^$/, ...options } = {}) => {
    const context = await browser.newContext({ viewport: LAPTOP, baseURL: url, ...options });
    const page = await context.newPage();
    page.setDefaultTimeout(30_000);
    const errors = [];
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("request", (request) => {
      if (/^http/.test(request.url()) && !request.url().startsWith(url))
        errors.push(`asked for ${request.url()}`);
    });
    onTestFinished(async () => {
      const unexpected = errors.filter((text) => !expectedErrors.test(text));
      await context.close();
      expect(unexpected).toEqual([]);
    });
    return page;
  };
}

export const shows = (page, text) => page.getByText(text).filter({ visible: true }).first().waitFor();

export const press = (page, name) => page.getByRole("button", { name }).first().click();

/** Once the page has loaded: no axe finding of any weight, and nothing that makes it scroll sideways. */
export async function expectSound(page) {
  await page.locator("[aria-busy=true]").first().waitFor({ state: "detached" });
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
  expect(
    violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    page.url(),
  ).toEqual([]);
  expect(
    await page.evaluate(() => document.documentElement.scrollWidth - innerWidth),
    page.url(),
  ).toBeLessThanOrEqual(0);
}

export async function downloaded(page, name) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name }).click(),
  ]);
  return download;
}
