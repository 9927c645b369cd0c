import type { Argv } from 'yargs';
import { withUnit } from '../community/unit-label.js';
import type { Explanation, FloorLimit, Limit } from '../exact/explain.js';
import { counted, listed, quote, rounded } from '../support/words.js';
import { communityOf, fairByDefaultFlags, jsonFlag, textFlag, withCommunity } from './flags.js';
import { print, printJson } from './terminal.js';

export function explain(parser: Argv): void {
  parser.command(
    'explain <community>',
    "Say why each of a user's sessions has its rate",
    (command) =>
      withCommunity(command)
        .options({ user: { ...textFlag("The user's id"), demandOption: true }, ...fairByDefaultFlags, ...jsonFlag })
        .example('$0 explain mine.csv --user ann', '')
        .example('$0 explain mine.csv --user ann --objective paper', 'The rates that solve gives by default'),
    async (args) => {
      const { community } = await communityOf(args);
      const { user, objective, epsilon } = args;
      const explanation = (await import('../exact/explain.js')).explainUser(community, user, { objective, epsilon });
      if (args.json) return printJson(explanation);
      print(describeExplanation(explanation).join('\n'));
    },
  );
}

function describeExplanation(explanation: Explanation<Limit | FloorLimit>): string[] {
  const { user, sessions, objective, unit, holdsForPaper } = explanation;
  const amount = (value: number): string => withUnit(rounded(value), unit);
  const reasonOf = (limit: Limit | FloorLimit): string => {
    if (limit.kind === 'no-uploader') return 'nobody with upload capacity can send to it.';
    if (limit.kind === 'download') {
      const taken = limit.takenBySlower > 0 ? `, less ${amount(limit.takenBySlower)} for their slower sessions,` : '';
      return `the user's own download capacity of ${amount(limit.capacity)}${taken} is used up by ${counted(limit.sessions, 'session')} at this rate.`;
    }
    if (limit.kind === 'floor') {
      const { floor, own, rival } = limit;
      return (
        `the throughput floor of ${amount(floor)} holds it. It would need download from the user's ${quote(own.torrent)} (${amount(own.rate)}) ` +
        `and upload from ${quote(rival.user)} in ${quote(rival.torrent)} (${amount(rival.rate)}), so the total would fall.`
      );
    }
    const cause = objective === 'paper' ? 'a download capacity or the floor' : 'a download capacity';
    const slower = limit.slower > 0 ? `; ${cause} holds ${limit.slower} of them lower` : '';
    return (
      `${counted(limit.uploaders.length, 'uploader is', 'uploaders are')} saturated (${listed(limit.uploaders)}). ` +
      `Their upload capacity of ${amount(limit.capacity)} is shared by ${counted(limit.sessions, 'session')}${slower}.`
    );
  };
  const lines = sessions.map(({ torrent, rate, fairRate = rate, limit }) => {
    const moved = rounded(fairRate) === rounded(rate) ? '' : ` (${amount(fairRate)} without the floor)`;
    return `  ${quote(torrent)} gets ${amount(rate)}${moved}: ${reasonOf(limit)}`;
  });
  if (!holdsForPaper)
    lines.push(
      "These are the max-min fair rates. In this community the paper's throughput floor may change them: see --objective paper.",
    );
  return [`User ${quote(user)} leeches ${counted(sessions.length, 'torrent')}.`, ...lines];
}
