// The best time to replace an asset, or each of its components.

import { orRefusal, stream } from '../../frame/api.js';
import { present } from '../../text/time.js';

/** By component. It reads the whole fleet's index, so each time is kept as an age, which stays true for a while. */
export async function readAdvice(fleet, clock, whole, signal) {
  const { plannedCost, failureCost } = fleet.definition;
  if (plannedCost == null || failureCost == null || whole.rul == null) {
    return undefined;
  }

  const query = { asset: whole.asset, asOfTime: clock.asOfTime };
  const answer = await orRefusal(Array.fromAsync(stream('GET', `${fleet.name}/replacementTimes:stream`, { query, signal })));
  const times = [whole, ...whole.components].flatMap(prognosis => {
    const advice = answer[0]?.times.find(time => time.component === prognosis.component);
    return advice ? [[prognosis.component, { ...advice, dueAge: clock.outlook(prognosis).age + advice.replaceIn }]] : [];
  });
  return times.length > 0 ? { times: new Map(times), time: present() } : undefined;
}

export function adviceFigure({ advice, dueAge, replaceIn, replaceTime, datePassed }, ageNow, clock) {
  if (datePassed && replaceIn > 0) {
    return { value: 'Now', tone: 'danger', note: `at its usage rate, it was due on ${clock.date(replaceTime)}` };
  }

  if (advice === 'ADVICE_REPLACE') {
    return replaceIn > 0 && dueAge > ageNow
      ? { value: `in ${clock.span(dueAge - ageNow)}`, note: clock.date(replaceTime) ?? 'for the least long-run cost' }
      : { value: 'Now', tone: 'danger', note: 'for the least long-run cost' };
  }

  return (
    {
      ADVICE_WAIT: { value: 'Not yet', note: 'the best time is past the horizon' },
      ADVICE_RUN_TO_FAILURE: { value: 'At failure', note: 'replacing it sooner does not pay' },
    }[advice] ?? { value: '–' }
  );
}
