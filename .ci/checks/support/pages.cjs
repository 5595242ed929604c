// Opens what `$GAVEL` writes as HTML, and uses it as a reader would.
"use strict";

const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

/** @typedef {import("playwright-core").Page} Page */
/** @typedef {import("playwright-core").BrowserContextOptions} Options */

const HOSTILE = ["<script>", "\\input{x}", "&%$#_"];
const LARGE_STEPS = 10_000;
const LARGE_MILLISECONDS = 2000;

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "gavel-pages-"));
/** @type {import("playwright-core").Browser} */
let browser;

/** @type {(status: number, ...args: string[]) => void} */
function gavel(status, ...args) {
  const options = { cwd: folder, encoding: "utf8", timeout: 120_000 };
  const ended = spawnSync(process.env.GAVEL ?? "gavel", args, options);
  assert.equal(ended.status, status, `gavel ${args.slice(0, 2).join(" ")}: ${ended.stderr}`);
}

/** @type {(name: string, text: string | Buffer) => void} */
const write = (name, text) => fs.writeFileSync(path.join(folder, name), text);

/** A balanced sum of this many numbers, whose derivation has 3n - 2 steps. @type {(from: number, count: number) => string} */
function sum(from, count) {
  const half = count >> 1;
  return count === 1 ? `${from}` : `(${sum(from, half)} + ${sum(from + half, count - half)})`;
}

/** Writes a page of each kind, and gives their paths. @type {() => string[]} */
function writePages() {
  const twice = "λf:Bool → Bool. λx:Bool. f (f x)";
  const named = HOSTILE.join("");
  gavel(0, "render", "gmu", "--out", "calculus.html");
  gavel(0, "derive", "stlc", `⊢ ${twice} : ?`, "--out", "derivation.html");
  gavel(0, "derive", "copl/EvalML1", `${sum(1, 24)} evalto ?`, "--out", "parts.html");
  gavel(0, "eval", "stlc", `(${twice}) (λy:Bool. y) true`, "--out", "reduction.html");
  write("wrong.deriv", "⊢ λx:Bool. true : Bool → Bool by T-Abs {\n  x:Bool ⊢ true : Bool by T-False {}\n}");
  gavel(1, "check", "stlc", "wrong.deriv", "--out", "rejected.html");
  gavel(0, "test", "stlc", "--cases", "300", "--jobs", "1", "--out", "holds");
  write("bug.rules", "extends stlc\n\nΓ ⊢ e2 : τ\nΓ ⊢ e3 : τ\n--- T-If\nΓ ⊢ if e1 then e2 else e3 : τ\n");
  gavel(1, "test", "bug.rules", "--cases", "20000", "--jobs", "1", "--out", "refuted");
  gavel(0, "mutate", "stlc", "--rule", "T-If", "--cases", "500", "--jobs", "1", "--out", "mutants");
  write("manifest.toml", `version = 1\n[[calculus]]\nrules = "stlc"\nderive.twice = "⊢ ${twice} : ?"\n`);
  gavel(0, "artifacts", "manifest.toml");
  write(`${named}.rules`, fs.readFileSync("tests/render/hostile.rules"));
  gavel(0, "render", `${named}.rules`, "--out", "hostile.html");
  write(`${named}.deriv`, `${HOSTILE.join(" ")} "</script>" ok by <script> {}`);
  gavel(1, "check", `${named}.rules`, `${named}.deriv`, "--out", "hostile-rejected.html");
  return fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".html")).sort();
}

/** Uses a page, which must log nothing and request nothing. @type {(name: string, use: (page: Page) => Promise<void>, options?: Options) => Promise<void>} */
async function visit(name, use, options = {}) {
  const context = await browser.newContext(options);
  const page = await context.newPage();
  const url = pathToFileURL(path.join(folder, name)).href;
  /** @type {string[]} */
  const noise = [];
  page.on("console", (message) => noise.push(`logs ${message.text()}`));
  page.on("pageerror", (error) => noise.push(`throws ${error.message}`));
  page.on("dialog", (dialog) => noise.push("opens a dialog") && dialog.dismiss());
  page.on("request", (request) => request.url() === url || noise.push(`requests ${request.url()}`));
  try {
    await page.goto(url);
    await use(page);
    assert.deepEqual(noise, []);
  } finally {
    await context.close();
  }
}

/** @type {(page: Page, selector: string) => Promise<string>} */
const textOf = async (page, selector) => (await page.locator(selector).first().innerText()).replace(/\s+/g, " ").trim();

/** @type {(page: Page) => Promise<number>} */
const visibleSteps = (page) => page.$$eval(".line", (lines) => lines.filter((line) => line.checkVisibility()).length);

/** In the page: the luminance of the ground, and the least contrast of any text with it. @type {() => number[]} */
function contrast() {
  /** @type {(colour: string) => number} */
  const luminance = (colour) => {
    const [red, green, blue] = (colour.match(/[\d.]+/g) ?? []).map((part) => (Number(part) / 255) ** 2.2);
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  };
  const ground = luminance(getComputedStyle(document.body).backgroundColor);
  const inks = [...document.querySelectorAll("main *")].map((element) => luminance(getComputedStyle(element).color));
  return [ground, Math.min(...inks.map((ink) => Math.max(ink / ground, ground / ink)))];
}

/** In the page: links that lead nowhere, and ids that are not unique. @type {() => string[]} */
function brokenLinks() {
  const ids = [...document.querySelectorAll("[id]")].map((element) => `#${element.id}`);
  const links = [...document.querySelectorAll('a[href^="#"]')].map((link) => link.getAttribute("href") ?? "");
  return [...links.filter((link) => !ids.includes(link)), ...ids.filter((id, at) => ids.indexOf(id) !== at)];
}

/** In the page: the names of rules that run into a judgment or another name. @type {() => string[]} */
function collisions() {
  const boxes = [...document.querySelectorAll(".tree .math, .tree .name")].map((element) => ({ element, box: element.getBoundingClientRect() }));
  /** @type {(one: DOMRect, other: DOMRect) => boolean} */
  const meet = (one, other) => one.left < other.right && other.left < one.right && one.top + 4 < other.bottom && other.top + 4 < one.bottom;
  const names = boxes.filter(({ element }) => element.matches(".name"));
  return names.filter((name) => boxes.some((other) => other !== name && meet(name.box, other.box))).map(({ element }) => element.textContent ?? "");
}

/** What holds of every page. @type {(name: string) => Promise<void>} */
const anyPage = (name) => visit(name, async (page) => {
  assert.deepEqual(await page.evaluate(brokenLinks), []);
  assert.deepEqual(await page.evaluate(collisions), []);
  for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
    await page.emulateMedia({ colorScheme });
    const [ground, least] = await page.evaluate(contrast);
    assert.equal(ground > 0.5, colorScheme === "light", `the ground is not ${colorScheme}`);
    assert.ok(least >= 4.5, `a contrast of ${least} when ${colorScheme}`);
  }
  await page.setViewportSize({ width: 360, height: 640 });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, "it scrolls sideways");
});

/** @type {Record<string, () => Promise<void>>} */
const checks = {
  "a rule's link leads to it": () => visit("calculus.html", async (page) => {
    await page.click("nav summary");
    await page.click("nav a:text-is('ty-app')");
    assert.match(await textOf(page, ":target"), /e1\(e2\) : τ2$/);
  }),
  "a tree folds, and links to its rules, with no JavaScript": () => visit("derivation.html", async (page) => {
    const leaves = page.locator(".line .name:text-is('T-Var')");
    const fold = page.locator(".tree summary").first();
    assert.equal(await leaves.first().isVisible(), true);
    await fold.click();
    assert.equal(await leaves.first().isVisible(), false);
    assert.equal(await fold.innerText(), "6 steps");
    await fold.click();
    await leaves.first().click();
    assert.match(page.url(), /#rule-T-Var$/);
  }, { javaScriptEnabled: false }),
  "choosing a step shows its rule and instantiation": () => visit("derivation.html", async (page) => {
    await page.locator(".tree > .step > .line").click();
    assert.equal(await textOf(page, "#inspector .name"), "T-Abs");
    assert.match(await textOf(page, "#inspector table"), /x f τ1 Bool → Bool e λx:Bool\. f \(f x\)/);
    await page.click("#inspector button");
    assert.equal(await page.isVisible("#inspector"), false);
  }),
  "the keyboard moves through a tree and folds it": () => visit("derivation.html", async (page) => {
    /** @type {(...keys: string[]) => Promise<string>} */
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
      return textOf(page, ".chosen .name");
    };
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    assert.equal(await visibleSteps(page), 1);
    assert.equal(await press("Tab", "Enter"), "T-Abs");
    assert.equal(await press("ArrowUp", "ArrowUp"), "T-App");
    assert.equal(await press("ArrowUp"), "T-Var");
    assert.equal(await press("ArrowRight", "Space"), "T-App");
    assert.equal(await visibleSteps(page), 5);
    assert.equal(await press("ArrowDown", "ArrowDown"), "T-Abs");
    await page.keyboard.press("Escape");
    assert.equal(await page.isVisible("#inspector"), false);
  }),
  "the keyboard goes into a named part and back": () => visit("parts.html", async (page) => {
    const cited = page.locator(".cited .part-name").first();
    await cited.press("ArrowUp");
    assert.equal(`#${await page.locator(".part:has(.chosen)").getAttribute("id")}`, await cited.getAttribute("href"));
    await page.keyboard.press("ArrowDown");
    assert.ok(await cited.evaluate((link) => link === document.activeElement));
  }),
  "a wrong step is marked and explained": () => visit("rejected.html", async (page) => {
    assert.deepEqual(await page.locator(".wrong > .line .name").allInnerTexts(), ["T-False"]);
    await page.click(".wrong > .line");
    assert.match(await textOf(page, "#inspector .fault"), /Line 2: /);
  }),
  "a reduction highlights each redex": () => visit("reduction.html", async (page) => {
    assert.deepEqual((await page.locator("mark").allInnerTexts()).slice(2), ["(λy:Bool. y) true", "(λy:Bool. y) true"]);
  }),
  "a campaign has plots and shaded rules": () => visit("holds/report.html", async (page) => {
    assert.match(await textOf(page, ".verdict"), /^Holds for 300 cases/);
    assert.equal(await page.locator(".plot:has(rect)").count(), 2);
    const shades = await page.$$eval(".shaded", (rules) => rules.map((rule) => getComputedStyle(rule).backgroundColor));
    assert.ok(new Set(shades).size > 3);
  }),
  "a refuted campaign has the counterexample's tree": () => visit("refuted/report.html", async (page) => {
    await page.locator(".line:has(.name:text-is('T-If'))").first().click();
    assert.equal(await textOf(page, "#inspector .name"), "T-If");
  }),
  "a caught mutant unfolds to its counterexample's tree": () => visit("mutants/report.html", async (page) => {
    assert.match(await textOf(page, "#rule-T-If figcaption"), /^\d+ of \d+ caught$/);
    await page.locator(".mutants summary").first().click();
    assert.match(await textOf(page, ".mutants [open] pre"), /─ T-If/);
  }, { javaScriptEnabled: false }),
  "the index links to files that exist": () => visit("index.html", async (page) => {
    const links = await page.$$eval("a", (all) => all.map((link) => link.href));
    assert.ok(links.length >= 4 && links.every((link) => fs.existsSync(new URL(link))));
  }),
  "hostile text is shown as that text": () => visit("hostile.html", async (page) => {
    assert.equal(await page.title(), HOSTILE.join(""));
    for (const part of [".grammar", ".rules .name", ".below", "h1 + p"]) {
      const text = (await page.locator(part).allInnerTexts()).join().replace("{comment}", "{x}");
      assert.deepEqual(HOSTILE.filter((wanted) => !text.includes(wanted)), [], part);
    }
    assert.equal(await page.locator("script, img, svg").count(), 0);
  }),
  "a wide derivation of 10,000 steps opens whole": () =>
    opensWhole("copl/EvalML1", `${sum(1, Math.ceil((LARGE_STEPS + 2) / 3))} evalto ?`),
  "a deep one does too": () =>
    opensWhole("copl/Nat", `${"S(".repeat(LARGE_STEPS)}Z${")".repeat(LARGE_STEPS)} plus Z is ?`),
};

/** @type {(rules: string, goal: string) => Promise<void>} */
async function opensWhole(rules, goal) {
  gavel(0, "derive", rules, goal, "--out", "large.html");
  let least = Infinity;
  // The best of a few tries, since other work can only add to the time. It is reported, not asserted.
  for (let tries = 0; tries < 5 && least >= LARGE_MILLISECONDS; tries += 1) {
    await visit("large.html", async (page) => {
      const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now()))));
      least = Math.min(least, Number(await page.evaluate(painted)));
      assert.ok((await page.locator(".line").count()) >= LARGE_STEPS);
      await page.locator(".line").last().dispatchEvent("click");
      assert.equal(await page.isVisible("#inspector .fraction"), true);
    });
  }
  console.log(`pages: ${LARGE_STEPS} steps of ${rules} open in ${Math.round(least)} ms`);
}

async function main() {
  for (const name of writePages()) checks[name] = () => anyPage(name);
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });
  let failed = 0;
  for (const [name, check] of Object.entries(checks)) {
    await check().catch((/** @type {Error} */ error) => {
      failed += 1;
      console.log(`pages: ${name}: ${error.message}`);
    });
  }
  await browser.close();
  console.log(`pages: ${Object.keys(checks).length - failed} passed, ${failed} failed`);
  process.exitCode = failed > 0 ? 1 : 0;
}

main().finally(() => fs.rmSync(folder, { recursive: true }));
