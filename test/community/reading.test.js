import { readFileSync, truncateSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { communityText } from '../../src/community/files.js';
import { readExperiment } from '../../src/experiment/file.js';
import { InputError, readAllocation, readCommunity } from '../../src/index.js';
import { loadSolverConfig } from '../../src/solvers/config.js';
import { forEachRecord } from '../../src/support/csv-records.js';
import { awkwardIds, canonical, communities } from '../support/communities.js';
import { HEAD, saved } from '../support/reading.js';
import { cli, scratch } from '../support/tools.js';

const clean = {
  users: [
    { id: 'Zoë', upload: 1500.5, download: 0 },
    { id: '007', upload: 2, download: 4096 },
  ],
  torrents: [{ id: '__proto__', seeders: ['Zoë'], leechers: ['007'] }],
};
const csv = `${HEAD}Zoë,__proto__,seeder,1500.5,0\n007,__proto__,leecher,2,4096\n`;
const json = JSON.stringify(clean);
const graphml = await communityText(clean, 'graphml');

describe('a community is read the same', () => {
  const encodings = {
    'with a byte-order mark': (text) => `\uFEFF${text}`,
    'in UTF-16': (text) => iconv.encode(text, 'utf-16le', { addBOM: true }),
    'in big-endian UTF-16': (text) => iconv.encode(text, 'utf-16be', { addBOM: true }),
    'in Windows-1252': (text) => iconv.encode(text.replace('UTF-8', 'windows-1252'), 'windows-1252'),
    'with Windows line ends': (text) => text.replaceAll('\n', '\r\n'),
    gzipped: (text) => gzipSync(text),
  };
  test.for(Object.keys(encodings))('%s', async (name) => {
    for (const text of [csv, json, graphml])
      expect(await readCommunity(saved(encodings[name](text), 'file'))).toEqual(clean);
  });

  test.for(
    Object.entries({
      'with semicolons and decimal commas': csv.replaceAll(',', ';').replace('1500.5', '1.500,5'),
      'with tabs': csv.replaceAll(',', '\t'),
      'with grouped digits': csv.replace('1500.5', '"1,500.5"').replace('4096', '"4,096"'),
      'with a title, blank rows, other headings and short roles':
        'My swarm,,\n\nNote, Download ,ROLE,User,Torrent,upload\nx,0,Seed,Zoë,__proto__,1500.5\n,,,,,\ny,4096,leech,007,__proto__,2\n',
      "with Excel's sep line": `sep=;\n${csv.replaceAll(',', ';')}`,
      "from R's write.csv":
        '"","user","torrent","role","upload","download"\n"1","Zoë","__proto__","seeder",1500.5,0\n"2","007","__proto__","leecher",2e+00,4096\n',
      "from R's write.table":
        '"user" "torrent" "role" "upload" "download"\n"4" "Zoë" "__proto__" "seeder" 1500.5 0\n"9" "007" "__proto__" "leecher" 2 4096\n',
      'in columns that spaces align': csv.replaceAll(',', '   '),
      'as JSON with quoted numbers and comments': `// mine\n${json.replace('1500.5', '"1500.5"').replace('["007"]', '"007",')}`,
    }),
  )('%s', async ([, text]) => expect(await readCommunity(saved(text))).toEqual(clean));

  test('from standard input', async () => {
    expect(
      JSON.parse((await cli(['convert', '-', '--format', 'json'], { input: gzipSync(csv) })).stdout),
    ).toMatchObject(clean);
  });

  test('with numeric ids kept as typed', async () => {
    const text =
      '{"users":[{"id":1.10,"upload":1.0,"download":1e3},{"id":12345678901234567890,"upload":1,"download":1}],"torrents":[{"id":7,"leechers":[1.10]}]}';
    expect(await readCommunity(saved(text))).toMatchObject({
      users: [{ id: '1.10', upload: 1, download: 1000 }, { id: '12345678901234567890' }],
      torrents: [{ id: '7', leechers: ['1.10'] }],
    });
  });

  test('in a named code page, and with a warning when it is guessed', async () => {
    const file = saved(iconv.encode(csv.replace('Zoë', 'Győző'), 'windows-1250'));
    const warnings = [];
    await readCommunity(file, { onWarning: (warning) => warnings.push(warning) });
    expect(warnings).toEqual([expect.stringMatching(/read as ISO-8859-1: line 2 has "Gyõzõ"/)]);
    expect((await readCommunity(file, { encoding: 'windows-1250' })).users[0].id).toBe('Győző');
  });

  test('in UTF-16 without a byte order mark, once that is named', async () => {
    const file = saved(iconv.encode(csv, 'utf-16be'));
    await expect(readCommunity(file)).rejects.toThrow(/line 1: a zero byte.*--encoding/);
    expect(await readCommunity(file, { encoding: 'utf-16be' })).toEqual(clean);
  });

  test("in the named encoding, even if its bytes are valid UTF-8, unless it has UTF-8's byte order mark", async () => {
    const options = { encoding: 'windows-1252' };
    expect((await readCommunity(saved(csv), options)).users[0].id).toBe('ZoÃ«');
    expect(await readCommunity(saved(`\uFEFF${csv}`), options)).toEqual(clean);
  });

  test.for(['utf-8', 'windows-1252'])('in %s, where the first accent comes late', async (encoding) => {
    const late = csv.replace(HEAD, HEAD + '\n'.repeat(100_000));
    expect(await readCommunity(saved(iconv.encode(late, encoding)))).toEqual(clean);
  });
});

test('experiments, allocations and solver configurations are read as leniently', async () => {
  const wide = (value) => saved(gzipSync(iconv.encode(value, 'utf-16le', { addBOM: true })), 'file');
  expect(
    await readExperiment(wide('{"communities":"a.csv","variants":[8],"repeats":"3","guard":"false"}')),
  ).toMatchObject({ communities: ['a.csv'], variants: ['8'], repeats: 3, guard: [false] });
  for (const text of [
    'Rate;User;Torrent\r\n1,5;007;t\r\n',
    '{"allocation":[{"torrent":"t","user":"007","rate":"1.5"}]}',
  ]) {
    expect(await readAllocation(wide(text))).toEqual([{ torrent: 't', user: '007', rate: 1.5 }]);
  }
  const { solvers } = await loadSolverConfig(wide('{"solvers":{"mine":{"adapter":"cbc","options":{"cuts":"off"}}}}'));
  expect(solvers.get('mine')).toMatchObject({ command: ['cbc'], options: { ratioGap: 0, cuts: 'off' } });
  await expect(loadSolverConfig(wide('{"solvers":{"cbc":{"capabilities":{"bilinear":true}}}}'))).rejects.toThrow(
    'the adapter cbc cannot take it',
  );
  await expect(readExperiment(wide('{"repeat":3}'))).rejects.toThrow('unknown key "repeat" (did you mean "repeats"?)');
});

test.for(
  [
    [
      `${HEAD}a,t,seeder,1,2\na,u,leecher,3,2\nb,t,lecher,-1,fast\na,t,leecher,1,2\n`,
      /5 problems\n.*line 3: conflicting upload for user "a": 3 here, 1 on line 2\n.*did you mean "leecher".*\n.*line 4: upload: must not be negative.*\n.*line 4: download: expected a finite.*\n.*line 5: .*both seeds and leeches/,
    ],
    [
      'user;torrent;role;upload;download\na;t;seeder;1.024;2\n',
      /line 2: upload: "1.024" may mean 1.024 or 1024; say which with --decimal/,
    ],
    [`${HEAD}a,t,seeder,1,5,2\n`, /line 2: 6 cells under 5 headings/],
    [csv.replace('upload', 'uplaod'), /line 1: no column "upload".*found "uplaod" \(did you mean "upload"/],
    [
      json.replace('"leechers":["007"]', '"leechers":["07"],"links":[["x","Zoë"]]').replace('"id":"007"', '"id":"Zoë"'),
      /3 problems\n.*users\[1\].id.*repeated.*\n.*leechers\[0\]: unknown user "07".*\n.*links\[0\].*"x" is not a member/,
    ],
    [json.replace('seeders', 'seders'), /torrents\[0\]: unknown key "seders" \(did you mean "seeders"/],
    [json.replace('4096', '1e999'), /users\[1\].download: expected a finite number/],
    [json.replace('"upload":2', '"upload":2,"upload":3'), /line 1, column \d+: the key "upload" is repeated/],
    [json.replace('{', '{"version":2,'), /needs a newer fairswarm/],
    [json.slice(0, 40), /line 1, column \d+: not valid JSON/],
    [`{"users":${'['.repeat(100_000)}`, /nested deeper than the limit of 64/],
    [`<graphml>${'<a>'.repeat(5000)}${'</a>'.repeat(5000)}</graphml>`, /nested deeper than the limit of 64/],
    [
      graphml.replace('<graphml', '<!DOCTYPE g [<!ENTITY a "aaaa">]>\n<graphml'),
      /line 2: XML entities are not allowed/,
    ],
    [graphml.replace('target="s0"', 'target="s9"'), /edge from "u0" to "s9": there is no node "s9"/],
    [graphml.replace('>session<', '>sesion<'), /node "s0": .*did you mean "session"/],
    [Buffer.from('504b0304', 'hex'), /a workbook.*save the sheet as CSV/],
    [
      Buffer.concat(Array(300).fill(gzipSync(Buffer.alloc(2 ** 20, ' ')))),
      /larger than the limit of 256 MiB once decompressed/,
    ],
    ['', /the file is empty/],
    [
      `${HEAD}a,t,seeder,-1,2\na,u,seeder,-1,2\n`,
      /2 problems\n.*line 2: upload: must not.*\n.*line 3: upload: must not/,
    ],
    [`${HEAD}"a\nb",t,seeder,1,2\nc"d,t,seeder,1,2\n"e,t\n`, /line 5: a quote is never closed/],
    ['user torrent role upload download\na t seeder 1 2\nb t seeder  2\n', /line 3: 4 cells under 5 headings; between/],
    ['user torrent role uplaod download\n', /line 1: no column "upload".*found "uplaod"/],
    ['a user and nothing else\n', /expected a header with the columns user, torrent/],
  ].map(([content, message]) => [message, content]),
)('bad input is refused: %s', async ([message, content]) => {
  const error = await readCommunity(saved(content, 'mine')).catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(/mine: /);
  expect(error.message).toMatch(message);
});

test.for(['Film', 'film.', 'ｆｉｌｍ'])('the id %s beside "film" is refused', async (id) => {
  await expect(readCommunity(saved(`${HEAD}a,film,seeder,1,1\nb,${id},leecher,1,1\n`))).rejects.toThrow(
    `line 3: the torrents "film", "${id}" look alike`,
  );
});

test("R's NA marks an idle user and an empty torrent, and its quotes are undone", async () => {
  const rows = '"a \\"b\\"" "t" "seeder" 1 NA\n"idle" NA NA 3 4\nNA "empty" NA NA NA\n';
  expect(await readCommunity(saved(HEAD.replaceAll(',', ' ') + rows))).toEqual({
    users: [
      { id: 'a "b"', upload: 1, download: Infinity },
      { id: 'idle', upload: 3, download: 4 },
    ],
    torrents: [
      { id: 't', seeders: ['a "b"'], leechers: [] },
      { id: 'empty', seeders: [], leechers: [] },
    ],
  });
});

test('records are split as csv-parse splits them', () => {
  const pieces = fc.constantFrom(
    'a',
    'é',
    ',',
    ',',
    '\t',
    '\n',
    '\r',
    '\r\n',
    ' ',
    '\u00a0',
    '"',
    '""',
    '"b,\n"',
    '"c"',
  );
  const attempt = (split) => {
    try {
      return split().filter((cells) => cells.some((cell) => cell !== ''));
    } catch {
      return 'refused';
    }
  };
  const property = fc.property(
    fc.string({ unit: pieces, maxLength: 12 }),
    fc.constantFrom(',', '\t'),
    (text, delimiter) => {
      const ours = () => {
        const records = [];
        forEachRecord('file', text, { offset: 0, line: 1, delimiter }, (cells) => records.push(cells));
        return records;
      };
      const lenient = {
        trim: true,
        relax_column_count: true,
        relax_quotes: true,
        record_delimiter: ['\r\n', '\n', '\r'],
      };
      expect(attempt(ours)).toEqual(attempt(() => parse(text, { ...lenient, delimiter })));
    },
  );
  fc.assert(property, { seed: 9, numRuns: 1000 });
});

test('an oversized file is refused without being read', async () => {
  const file = saved('');
  truncateSync(file, 2 ** 33);
  await expect(readCommunity(file)).rejects.toThrow('larger than the limit of 256 MiB');
});

describe.for(['json', 'csv', 'graphml'])('%s', (format) => {
  test('round-trips any community', async () => {
    const folder = scratch();
    const property = fc.asyncProperty(communities({ ids: awkwardIds }), async (community) => {
      expect(
        canonical(
          await readCommunity(saved(await communityText(community, format), `file.${format}`, folder), {
            ids: 'exact',
          }),
        ),
      ).toEqual(canonical(community));
    });
    await fc.assert(property, { seed: 7, numRuns: 80 });
  });

  test('gives a valid community or a clear error, however it is damaged', async () => {
    const folder = scratch();
    const whole = Buffer.from(
      await communityText(JSON.parse(readFileSync(new URL('../cases/explicit-links.json', import.meta.url))), format),
    );
    const piece = fc.oneof(
      fc.uint8Array({ maxLength: 3 }),
      fc.constantFrom('"', '<', '&', '\n', ',', '{', '-', 'null', '</', '[').map((text) => Buffer.from(text)),
    );
    let refused = 0;
    const property = fc.asyncProperty(
      fc.noBias(fc.nat(whole.length)),
      fc.constantFrom(0, 1, 9, 9999),
      piece,
      async (at, cut, bytes) => {
        const file = saved(
          Buffer.concat([whole.subarray(0, at), bytes, whole.subarray(at + cut)]),
          `file.${format}`,
          folder,
        );
        const outcome = await readCommunity(file).catch((error) => error);
        refused += Number(outcome instanceof Error);
        if (outcome instanceof Error)
          expect([outcome.name, outcome.message.startsWith(file)], outcome.stack).toEqual(['InputError', true]);
        else
          expect(await readCommunity(saved(await communityText(outcome, 'json'), 'again.json', folder))).toEqual(
            outcome,
          );
      },
    );
    await fc.assert(property, { seed: 8, numRuns: 600 });
    expect(refused).toBeGreaterThan(300);
  });
});
