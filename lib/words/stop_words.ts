const ENGLISH = `a about after again all also always am an and any are aren as at be because been before being both but
  by can cannot could couldn d did didn do does doesn don each for from get got had has have hello here hi how i if in
  into is isn it its just ll m may me might more most much must my no nor not of on once only or other our please re s
  same should so some still such t than thank thanks that the their them then there these they this those to too until
  us ve very was wasn we were what when where whether which while who why will with without won would you your`;

const ISSUE_TRACKER = `actual behavior behaviour bug describe description expected feature happen happened happens issue
  problem question repro reproduce request steps work working works`;

/** Words that say nothing of what an issue is about. A small repository has too few issues to learn them from. */
export const STOP_WORDS: ReadonlySet<string> = new Set(`${ENGLISH} ${ISSUE_TRACKER}`.split(/\s+/));
