import { expect, test } from 'vitest';
import { readText } from '../support/reading.js';

const text = ({ top, user, torrent }) =>
  JSON.stringify({
    users: [
      { id: 'ida', upload: 640, download: 1, ...user },
      { id: 'max', upload: 0, download: 7000 },
    ],
    torrents: [{ id: 'iso', seeders: ['ida'], leechers: ['max'], ...torrent }],
    ...top,
  });

test("a tracker's other keys are named once, and change nothing", async () => {
  const { rates, warnings } = await readText(
    text({
      top: { exported: '2024-05-01', name: 7, description: null },
      user: { uploaded: 5e9, ip: '192.0.2.1', profile: { upload: 1 } },
      torrent: { link: 'magnet:?', size: 12 },
    }),
  );
  expect(rates).toEqual({ max: 640 });
  expect(warnings).toEqual([expect.stringMatching(/not read: "exported", "uploaded" of users, .*"size" of torrents$/)]);
});

test.for([
  [{ user: { download: undefined, dowload: 5 } }, 'users[0]: unknown key "dowload" (did you mean "download"?)'],
  [{ user: { upload: undefined, Upload: 5 } }, 'unknown key "Upload" (did you mean "upload"?)'],
  [{ torrent: { seeders: undefined, seeds: ['ida'] } }, 'unknown key "seeds" (did you mean "seeders"?)'],
  [{ torrent: { leecher: ['ida'] } }, 'unknown key "leecher" (did you mean "leechers"?)'],
  [{ torrent: { lnks: [] } }, 'unknown key "lnks" (did you mean "links"?)'],
  [{ top: { units: 'kbps' } }, 'unknown key "units" (did you mean "unit"?)'],
])('a misspelling is refused: %j', async ([parts, message]) => {
  await expect(readText(text(parts))).rejects.toThrow(message);
});
