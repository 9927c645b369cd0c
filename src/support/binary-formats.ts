const UNPACK = 'unpack it first, as only gzip is read directly';
const EXPORT = 'export its table as CSV';

const hex = (text: string): string => Buffer.from(text, 'latin1').toString('hex');

const compressed = (name: string, program: string): string =>
  `this file is compressed with ${name}; ${UNPACK} (${program} -dc FILE)`;

/** What a file is and what to do about it, by a pattern for its first bytes in hexadecimal. */
const SIGNATURES: [start: string, advice: string][] = [
  ['fd377a585a00', compressed('xz', 'xz')],
  ['5d0000..0[0-4]', compressed('lzma', 'xz')],
  [`${hex('BZh')}3[1-9](314159265359|177245385090)`, compressed('bzip2', 'bzip2')],
  ['28b52ffd|5.2a4d18', compressed('zstd', 'zstd')],
  ['04224d18|02214c18', compressed('lz4', 'lz4')],
  [`${hex('LZIP')}01`, compressed('lzip', 'lzip')],
  ['1f9d', compressed('compress (.Z)', 'gzip')],
  ['1f8b', 'this file is compressed with gzip twice; unpack it once (gzip -dc FILE)'],
  [`ff060000${hex('sNaPpY')}`, `this file is compressed with Snappy; ${UNPACK}`],
  ['377abcaf271c', 'this is a 7z archive; unpack it'],
  [`${hex('Rar!')}1a07`, 'this is a RAR archive; unpack it'],
  [`.{514}${hex('ustar')}(00|202000)`, 'this is a tar archive; unpack it'],
  ['d0cf11e0', 'this is a workbook (Excel .xls) or another Office file; save the sheet as CSV'],
  [`${hex('PAR1')}15`, `this is a Parquet file; ${EXPORT}`],
  [`${hex('ARROW1')}00|${hex('FEA1')}00`, `this is an Arrow (Feather) file; ${EXPORT}`],
  [`${hex('ORC')}(..){0,20}00`, `this is an ORC file; ${EXPORT}`],
  [`${hex('Obj')}01`, `this is an Avro file; ${EXPORT}`],
  [`${hex('SQLite format 3')}00`, `this is an SQLite database; ${EXPORT}`],
  [`.{16}${hex('DUCK')}..00`, `this is a DuckDB database; ${EXPORT}`],
  [`89${hex('HDF')}`, `this is an HDF5 file; ${EXPORT}`],
  [`(${hex('RDX')}3.0a)?580a0000000[23]`, `this is R's own format (.rds or .RData); ${EXPORT}`],
  ['800[23](63|7d|5d)|800[45]95', `this is a Python pickle; ${EXPORT}`],
  [`93${hex('NUMPY')}`, `this is a NumPy array; ${EXPORT}`],
  [`${hex('MATLAB ')}3.2e3.${hex(' MAT-file')}`, `this is a MATLAB file; ${EXPORT}`],
  [hex('<stata_dta>'), `this is a Stata file; ${EXPORT}`],
  [`${hex('$FL')}3[23]`, `this is an SPSS file; ${EXPORT}`],
  [`e29bbe${hex(' gt')}`, "this is graph-tool's own format; save the graph as GraphML"],
  [hex('%PDF-'), 'this is a PDF document, which is not read'],
  [`${hex('d8:announce')}|${hex('d4:infod')}`, 'this is a .torrent file, which lists no users or capacities'],
  [
    `${hex('b')}3.(20(3.)+){3,}(09|20)+23`,
    'this is a model in binary NL format; `fairswarm solve-model` takes models as text',
  ],
];

/** Names a file that is compressed or in a binary format that is not read, and says what to do. */
export function binaryFormatAdvice(bytes: Buffer): string | undefined {
  const head = bytes.toString('hex', 0, 300);
  if (/^504b0(304|506)/.test(head)) return zipAdvice(bytes);
  return SIGNATURES.find(([start]) => new RegExp(`^(${start})`).test(head))?.[1];
}

/** A workbook is a zip archive, which holds the names of its members as plain text. */
function zipAdvice(bytes: Buffer): string {
  if (bytes.includes('xl/workbook.')) return 'this is a workbook (Excel .xlsx); save the sheet as CSV';
  if (bytes.includes('opendocument.spreadsheet'))
    return 'this is a workbook (OpenDocument .ods); save the sheet as CSV';
  return 'this is a workbook or a zip archive; save the sheet as CSV, or unpack it';
}
