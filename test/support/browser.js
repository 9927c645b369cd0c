import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, onTestFinished } from 'vitest';
import { needProgram } from './tools.js';

const args = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'];

/** One Chromium for the tests of a file, started by the first that opens a page. Pages share no storage. */
export function sharedBrowser({ closesPages = true } = {}) {
  let browser;
  afterAll(() => browser?.close());
  /** Opens an HTML file, and collects everything that a self-contained page must not do. */
  return async (context, file, viewport) => {
    browser ??= await chromium.launch({ executablePath: needProgram(context, 'chromium'), args });
    const page = await browser.newPage({ viewport });
    if (closesPages) onTestFinished(() => page.close());
    const url = pathToFileURL(file).href;
    const complaints = [];
    page.on('console', (message) => complaints.push(message.text()));
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('request', (request) => request.url().split('#')[0] === url || complaints.push(request.url()));
    await page.goto(url);
    return { page, complaints };
  };
}
