import type { StepUser, Switch } from '../switch.js';

/** Step 5's "equals", relative. */
const EQUAL = 1e-7;

/** A user's download capacity less their fixed rates, split evenly among their free sessions. */
export function shareOf({ download, sessions, free }: StepUser): number {
  return (
    Math.max(
      0,
      sessions.reduce((left, { rate = 0 }) => left - rate, download),
    ) / free.length
  );
}

export const presolve: Switch = {
  name: 'presolve',
  description: "Use step 5: skip step 6 where a user's share of their download equals the level",
  paper: '3.5',

  stuck: ({ users, level }) => users.filter((user) => shareOf(user) <= level * (1 + EQUAL)).flatMap(({ free }) => free),

  ampl: {
    level: () => ({
      mod: `# Switch presolve, step 5: a user whose share equals the level has all free sessions stuck, and step 6 is skipped.
set WAITING := setof {(t,j) in FREE} j;
param share {j in WAITING} := (delta[j] - sum {(t,j) in FIXED} rate[t,j]) / (sum {(t,j) in FREE} 1);`,
    }),
  },
};
