import type { Graph } from '../community/graph.js';
import { exactRates } from './rates.js';

export function fairRates(graph: Graph): { rates: Float64Array; bottlenecks: { level: number }[] } {
  const { rates, bottleneckLevels } = exactRates(graph, 'fair');
  return { rates, bottlenecks: bottleneckLevels.map((level) => ({ level })) };
}
