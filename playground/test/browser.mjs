// Serves folders on the loopback address, and opens them in a headless browser: the Chromium on the
// path or the one that CHROMIUM names, or else the Firefox that FIREFOX names.

import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { chromium, firefox } from "playwright-core";

export const isFirefox = process.env.FIREFOX !== undefined;

const TYPES = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".mjs": "text/javascript",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** The folder is served below `/site/`, since pages are seldom at a host's root. */
export async function openSite(folder) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://localhost");
    const path = pathname.replace(/^\/site\//, "/").replace(/\/$/, "/index.html");
    const body = await readFile(join(folder, path)).catch(() => undefined);
    const status = body && pathname.startsWith("/site/") ? 200 : 404;
    response.writeHead(status, { "content-type": TYPES[extname(path)] ?? "text/plain" }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const find = ["-c", 'command -v "$0"', process.env.FIREFOX ?? process.env.CHROMIUM ?? "chromium"];
  const executablePath = execFileSync("sh", find, { encoding: "utf8" }).trim();
  // With this channel, Playwright drives an ordinary Firefox, through WebDriver BiDi. Version 1.66
  // sends a command that Firefox 153 lacks, so the playground has 1.64.
  const browser = await (isFirefox
    ? firefox.launch({ executablePath, channel: "moz-firefox" })
    : chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] }));
  const url = `http://127.0.0.1:${server.address().port}/site/`;

  /**
   * A page in `profile`, or in a fresh one. `problems` gets its errors, its requests outside
   * `allowed`, and the dialogs that the test has no listener for.
   */
  async function newPage({ profile, allowed = url, ...options } = {}) {
    const page = await (profile ?? (await browser.newContext(options))).newPage();
    const problems = [];
    page.setDefaultTimeout(60_000);
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (entry) => entry.type() === "error" && problems.push(entry.text()));
    page.on("dialog", (dialog) => {
      if (page.listenerCount("dialog") === 1) {
        problems.push(`${dialog.type()}: ${dialog.message()}`);
        void (dialog.type() === "beforeunload" ? dialog.accept() : dialog.dismiss());
      }
    });
    page.on("request", (asked) => {
      if (!asked.url().startsWith(allowed) && !/^(data|blob):/.test(asked.url())) {
        problems.push(asked.url());
      }
    });
    return { page, problems };
  }

  async function close() {
    await browser.close();
    server.close();
  }
  return { url, newPage, close };
}
