import { expect, onTestFinished, test, vi } from 'vitest';
import { anonymous, anonymousLine, anonymousValue } from '../../src/experiment/anonymous.js';

test.for([
  ['no licence on NODE7.cluster.example.org.', 'no licence on <host>.'],
  ['node7-ib and node70', '<host>-ib and node70'],
  ['ask 27000@licences.example.org', 'ask <user>@<host>'],
  ['other@node7: denied', '<user>@<host>: denied'],
  ["cannot open '/scratch/mine/run 1/x.lp'", "cannot open '…/x.lp'"],
  ['at file:///home/other/big-m.js:3, run by other', 'at file:…/big-m.js:3, run by <user>'],
  ['cannot copy /tmp/a.lp to /tmp/b.lp', 'cannot copy …/a.lp to …/b.lp'],
  ['HOME is /Users/other', 'HOME is …/<user>'],
  ['user mine has no licence', 'user <user> has no licence'],
  ['highs@1.12.0 refused limits/gap at 1/2 of the root node'],
])('%s', ([line, expected = line]) => {
  vi.stubEnv('USER', 'mine');
  onTestFinished(() => vi.unstubAllEnvs());
  expect(anonymousLine(line, 'node7.cluster.example.org')).toBe(expected);
  expect(anonymousLine(expected, 'node7')).toBe(expected);
});

test('the later lines of a message lose the host, and keep the command', () => {
  const message = 'other may not\nCommand: cd /home/other/run && cbc\n  on node7';
  expect(anonymous({ message }, 'node7').message).toBe(
    '<user> may not\nCommand: cd /home/other/run && cbc\n  on <host>',
  );
});

test("an option's path loses the user, and stays unlike other paths", () => {
  expect(['/home/other/a/x.set', 'off', 1].map(anonymousValue)).toEqual(['/home/<user>/a/x.set', 'off', 1]);
});
