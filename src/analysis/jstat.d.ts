declare module 'jstat' {
  const jStat: {
    studentt: { inv: (probability: number, degrees: number) => number };
    centralF: { cdf: (value: number, above: number, below: number) => number };
    beta: Record<'cdf' | 'inv', (value: number, a: number, b: number) => number>;
    normal: Record<'cdf' | 'pdf', (value: number, mean: number, deviation: number) => number>;
    median: (values: readonly number[]) => number;
  };
  export default jStat;
}
