import { expect, test } from 'vitest';
import { exact, generate, verify } from '../../src/index.js';

const community = generate({ kind: 'balanced', users: 20, torrents: 5, seed: 1 });
const { allocation } = exact(community);

test("verify rejects with its signal's reason, whether it aborts before the call or during it", async () => {
  const reason = new Error('enough');
  await expect(verify(community, allocation, { signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
  const controller = new AbortController();
  const checking = verify(community, allocation, { signal: controller.signal });
  setTimeout(() => controller.abort(reason), 0);
  await expect(checking).rejects.toBe(reason);
});

test('a signal that does not abort changes nothing', async () => {
  const { signal } = new AbortController();
  expect(await verify(community, allocation, { objective: 'fair', signal })).toMatchObject({ right: true });
});
