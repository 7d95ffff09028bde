import { CallError, get, getAll, orRefusal, stream } from '../../frame/api.js';
import { h } from '../../frame/dom.js';
import { session } from '../../frame/session.js';
import { badge, card, facts, figures, heading, notice, statusBadge, typed } from '../../parts/blocks.js';
import { caveatNotice } from '../../parts/fleet-words.js';
import { usualLookAhead } from '../../parts/look-ahead.js';
import { counted, rounded } from '../../text/numbers.js';
import { isOk } from '../../text/statuses.js';
import { ago, present, secondsOf } from '../../text/time.js';
import { acknowledgeButton } from '../alerts/actions.js';
import { distributionCard, replayCard } from './life-charts.js';
import { eventsCard, recordEnd, recordInstallation } from './events.js';
import { readingsCard } from './readings.js';
import { reasonCard, similarLivesCard } from './reasons.js';
import { wearCard } from './wear-chart.js';

const adviceKeptSeconds = 60;

export function assetView(page) {
  const isHistory = page.path.includes('/history/');
  let last;

  /** The story and the readings take work, so they are read again only when the asset or the model has changed. */
  async function load({ fleet, clock }, signal) {
    const asset = await get(page.path, {}, signal);
    const [events, open] = await Promise.all([
      getAll(`${page.path}/events`, 'events', {}, signal),
      !isHistory && get(`${fleet.name}/alerts`, { asset: asset.displayName }, signal),
    ]);
    const rul = !asset.prognosis?.agedToNow && asset.prognosis?.rul;
    const state = JSON.stringify([asset.readingCount, rul, events, fleet.modelVersion]);
    const isSame = state === last?.state;
    const data = { asset, events, state, alerts: open.alerts ?? [] };
    if (!asset.prognosis) {
      return (last = { ...data, raw: isSame ? last.raw : await get(`${page.path}/readings`, { pageSize: 10000 }, signal) });
    }

    const within = await usualLookAhead(fleet, clock, signal);
    const keepsAdvice = last?.advice && last.events.length === events.length && present() < last.advice.time + adviceKeptSeconds;
    const [prognosis, story, advice] = await Promise.all([
      orRefusal(get(`${page.path}/prognosis`, { within, asOfTime: clock.asOfTime }, signal)),
      isSame ? last.story : orRefusal(get(`${page.path}/story`, {}, signal)),
      keepsAdvice ? last.advice : readAdvice(fleet, clock, asset, signal),
    ]);

    // The life can end between two of these calls. The next round then finds it so.
    const refusal = prognosis.refusal ?? story.refusal;
    if (refusal && !last) {
      throw new CallError(refusal, 409);
    }

    return refusal ? last : (last = { ...data, within, prognosis, story, advice });
  }

  return {
    title: data => data?.asset.displayName ?? 'Asset',
    tab: isHistory ? 'Model' : 'Ranking',
    restSeconds: isHistory ? undefined : 5,
    load,
    draw: (data, scope) => (data.prognosis ? running(data, scope, page) : notRunning(data, scope, page, isHistory)),
  };
}

/** The best time to replace. It reads the whole fleet's index, so it is kept as an age, which stays true for a while. */
async function readAdvice(fleet, clock, asset, signal) {
  const { plannedCost, failureCost } = fleet.definition;
  if (plannedCost == null || failureCost == null || asset.prognosis.rul == null) {
    return undefined;
  }

  const query = { asset: asset.displayName, asOfTime: clock.asOfTime };
  const answer = await orRefusal(Array.fromAsync(stream('GET', `${fleet.name}/replacementTimes:stream`, { query, signal })));
  const advice = answer[0]?.times[0];
  const { age, time } = asset.prognosis;
  const ageNow = clock.asOf ? age + (clock.asOf - time) / clock.timePerUnit : clock.outlook(asset.prognosis).age;
  return advice && { ...advice, dueAge: ageNow + advice.replaceIn, time: present() };
}

function running(data, scope, page) {
  const { asset, prognosis, story, alerts } = data;
  const { clock } = scope;
  const outlook = clock.outlook(prognosis);
  const record = kind => () => recordEnd(kind, data, scope, page);

  // A very long life is not counted.
  const readings = story.readingCount == null ? 'Many readings' : counted(story.readingCount, 'reading');
  const hasSensors = clock.hasSignals && !prognosis.agedToNow;
  const lastReading =
    story.readingCount !== 0
      ? `${readings}, the last ${clock.isCalendar ? 'on' : 'at'} ${clock.moment(prognosis.time)}`
      : 'No reading yet in this life';
  const note = [
    prognosis.life && `Life ${prognosis.life}`,
    `Age ${clock.span(outlook.age, rounded(outlook.age, 2))}`,
    clock.hasSignals && lastReading,
  ];
  const hasAnswer = prognosis.rul != null;
  const distribution = hasAnswer && distributionCard(prognosis, outlook, clock, data.within);
  const events = eventsCard(data, scope, page);
  const attributes = attributesCard(asset);
  return [
    heading(
      [typed(asset.displayName), !isOk(prognosis) && statusBadge(prognosis.status)],
      note.filter(Boolean).join(' · '),
      session.mayWrite && h('button', { onclick: record('EVENT_KIND_FAILED') }, 'Record a failure'),
      session.mayWrite && h('button', { onclick: record('EVENT_KIND_REMOVED') }, 'Record a replacement'),
    ),
    alerts.map(alert =>
      h(
        'div',
        { key: alert.name },
        notice(
          alert.acknowledgeTime ? 'neutral' : 'warning',
          h('span', h('strong', `Alert raised ${ago(secondsOf(alert.raiseTime))}: `), alert.reason),
          alert.acknowledgeTime ? h('span.muted.aside', 'Acknowledged') : acknowledgeButton(alert, page),
        ),
      ),
    ),
    hasAnswer && headline(data, outlook, clock),
    caveatNotice(scope.fleet),
    hasSensors
      ? [
          h('div.columns.uneven', wearCard(story, outlook, clock), reasonCard(data, scope)),
          hasAnswer && h('div.columns', distribution, replayCard(story, clock)),
          clock.leadsWithChance && story.similarLives.length === 0
            ? row(attributes, events)
            : row(similarLivesCard(story, clock), attributes ? h('div.stack', attributes, events) : events),
        ]
      : [row(distribution, reasonCard(data, scope)), row(attributes, events)],
  ];
}

/** Two cards side by side, or the only one that there is. */
const row = (first, second) => (first ? h('div.columns.top-aligned', first, second) : second);

function attributesCard({ attributes }) {
  const names = Object.keys(attributes ?? {}).sort();
  const pairs = names.map(name => [typed(name), typed(attributes[name])]);
  return names.length > 0 && card({ title: 'Attributes' }, facts(pairs, 'halves'));
}

function headline({ prognosis, within, advice }, { safe, age, texts, isCut }, clock) {
  const dated = (word, timestamp) => timestamp && `${word} ${clock.date(timestamp)}`;
  const failing = {
    label: 'Chance of failure',
    value: clock.chance(prognosis.probability),
    tone: prognosis.probability >= 0.5 && 'danger',
    note: `within ${clock.exactSpan(within)}`,
  };
  const meanNote = clock.leadsWithChance ? 'an extrapolation' : dated('to about', prognosis.failureTime);
  return figures([
    clock.leadsWithChance && failing,
    {
      label: 'Safe life',
      ...(safe > 0 ? { value: texts.safe, unit: clock.unit } : { value: 'Over', tone: 'danger' }),
      note: dated(safe > 0 ? 'until' : 'since', prognosis.safeTime) ?? `${clock.riskText} chance of failing sooner`,
    },
    {
      label: 'Expected life',
      value: texts.rul,
      unit: clock.unit,
      note: meanNote ?? (clock.isCalendar ? clock.countedFrom : 'from its last reading'),
    },
    {
      label: `${clock.confidenceText} range`,
      value: texts.range,
      unit: clock.unit,
      note: isCut.upper ? 'reaches the fleet’s horizon' : 'how sure the estimate is',
    },
    !clock.leadsWithChance && failing,
    advice && { label: 'Best to replace', ...adviceFigure(advice, age, clock) },
  ]);
}

function adviceFigure({ advice, dueAge, replaceIn, replaceTime, datePassed }, ageNow, clock) {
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

function notRunning(data, scope, page, isHistory) {
  const { asset } = data;
  const lives = counted(asset.endedLifeCount, 'ended life', 'ended lives');
  const { hasSignals } = scope.clock;
  const note = `${hasSignals ? `${counted(asset.readingCount, 'reading')} · ` : ''}${lives} in the library`;
  const [cause, verb] = asset.endedLifeCount > 0 ? ['Its last life has ended', 'returns to'] : ['No life is on record', 'joins'];
  const [attributes, events] = [attributesCard(asset), eventsCard(data, scope, page)];
  return [
    heading(
      [typed(asset.displayName), badge(isHistory ? 'Imported history' : 'Not in service', 'neutral')],
      note,
      !isHistory &&
        session.mayWrite &&
        h('button', { onclick: () => recordInstallation(data, scope, page) }, 'Record an installation'),
    ),
    notice(
      'neutral',
      isHistory
        ? 'This is a past life that models learn from. It is not ranked.'
        : `${cause}, so it has no prognosis. It ${verb} the ranking with its next ${hasSignals ? 'reading or ' : ''}installation.`,
    ),
    hasSignals
      ? h('div.columns.uneven.top-aligned', readingsCard(data.raw, scope, page), h('div.stack', attributes, events))
      : row(attributes, events),
  ];
}
