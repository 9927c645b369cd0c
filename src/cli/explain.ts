import type { Argv } from 'yargs';
import type { Limit } from '../exact/explain.js';
import { counted, listed, quote, rounded } from '../support/words.js';
import { communityOf, jsonFlag, textFlag, withCommunity } from './flags.js';
import { print, printJson } from './terminal.js';

export function explain(parser: Argv): void {
  parser.command(
    'explain <community>',
    "Say why each of a user's sessions has its fair rate",
    (command) =>
      withCommunity(command)
        .options({ user: { ...textFlag("The user's id"), demandOption: true }, ...jsonFlag })
        .example('$0 explain mine.csv --user ann', ''),
    async (args) => {
      const { community } = await communityOf(args);
      const explanation = (await import('../exact/explain.js')).explainUser(community, args.user);
      if (args.json) return printJson(explanation);
      print(`User ${quote(args.user)} leeches ${counted(explanation.sessions.length, 'torrent')}.`);
      for (const { torrent, rate, limit } of explanation.sessions)
        print(`  ${quote(torrent)} gets ${rounded(rate)}: ${reasonOf(limit)}`);
      if (!explanation.holdsForPaper)
        print("These are the max-min fair rates. In this community the paper's throughput floor may change them.");
    },
  );
}

function reasonOf(limit: Limit): string {
  if (limit.kind === 'no-uploader') return 'nobody with upload capacity can send to it.';
  if (limit.kind === 'download') {
    const taken = limit.takenBySlower > 0 ? `, less ${rounded(limit.takenBySlower)} for their slower sessions,` : '';
    return `the user's own download capacity of ${rounded(limit.capacity)}${taken} is used up by ${counted(limit.sessions, 'session')} at this rate.`;
  }
  const slower = limit.slower > 0 ? `; a download capacity holds ${limit.slower} of them lower` : '';
  return (
    `${counted(limit.uploaders.length, 'uploader is', 'uploaders are')} saturated (${listed(limit.uploaders)}). ` +
    `Their upload capacity of ${rounded(limit.capacity)} is shared by ${counted(limit.sessions, 'session')}${slower}.`
  );
}
