import { csvText } from '../support/csv-write.js';
import type { Allocation } from './types.js';

export function allocationCsv(allocation: Allocation): string {
  return csvText([['torrent', 'user', 'rate'], ...allocation.map(({ torrent, user, rate }) => [torrent, user, rate])]);
}
