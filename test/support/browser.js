import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { onTestFinished } from 'vitest';
import { needProgram } from './tools.js';

/** Opens an HTML file, and collects everything that a self-contained page must not do. */
export async function openPage(context, file, viewport) {
  const args = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'];
  const browser = await chromium.launch({ executablePath: needProgram(context, 'chromium'), args });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport });
  const url = pathToFileURL(file).href;
  const complaints = [];
  page.on('console', (message) => complaints.push(message.text()));
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('request', (request) => request.url().split('#')[0] === url || complaints.push(request.url()));
  await page.goto(url);
  return { page, complaints };
}
