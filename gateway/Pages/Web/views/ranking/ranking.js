import { addressOf } from '../../frame/address.js';
import { get, orRefusal } from '../../frame/api.js';
import { h } from '../../frame/dom.js';
import { card, figures, heading, notice } from '../../parts/blocks.js';
import { hasComponents, subjectOf } from '../../parts/components.js';
import { caveatNotice, modelNotice, noAssets, statusGuide } from '../../parts/fleet-words.js';
import { choiceField, field, form, numberField } from '../../parts/forms.js';
import { asOfField, usualLookAhead } from '../../parts/look-ahead.js';
import { Pager } from '../../parts/table.js';
import { attempt } from '../../parts/toast.js';
import { count, counted, total } from '../../text/numbers.js';
import { statuses, wordOf } from '../../text/statuses.js';
import { day, secondsOf, timestampOf } from '../../text/time.js';
import { download } from './download.js';
import { rankingTable } from './table.js';

const doubtful = statuses.filter(status => ['danger', 'warning'].includes(status.tone)).map(status => status.code);
const statusChoices = [['', 'Any'], ['doubtful', 'Needs a look'], ...statuses.map(status => [wordOf(status.code), status.label])];

export function rankingView(page) {
  const pager = new Pager(25, () => page.refresh());
  const typing = {};

  // A phone has room for the search alone, until the user asks for the rest.
  let showsFilters = ['status', 'within', 'by', 'asOf'].some(name => page.choices[name]);

  function switchFilters() {
    showsFilters = !showsFilters;
    page.redraw();
  }

  function choose(changes) {
    pager.reset();
    page.choose(changes);
  }

  function chooseAfterTyping({ target }) {
    clearTimeout(typing[target.name]);
    typing[target.name] = setTimeout(() => target.checkValidity() && choose({ [target.name]: target.value }), 250);
  }

  const controls = (clock, within) =>
    form(
      showsFilters ? 'controls' : 'controls folded',
      () => {},
      field('Search by name', {
        name: 'search',
        type: 'search',
        maxlength: 256,
        value: page.choices.search,
        oninput: chooseAfterTyping,
      }),
      h('button.unfold', { type: 'button', 'aria-expanded': showsFilters, onclick: switchFilters }, 'Filters'),
      choiceField('Status', statusChoices, {
        value: page.choices.status,
        onchange: ({ target }) => choose({ status: target.value }),
      }),
      numberField(`Look ahead (${clock.unit})`, {
        name: 'within',
        min: 0,
        value: within,
        disabled: clock.hasDates && !!page.choices.by,
        oninput: chooseAfterTyping,
      }),
      clock.hasDates &&
        field('Or up to a date', {
          name: 'by',
          type: 'date',
          min: '1971-01-01',
          max: '2999-12-31',
          value: page.choices.by,
          oninput: chooseAfterTyping,
        }),
      asOfField({ choose }, clock),
    );

  return {
    title: 'Ranking',
    tab: 'Ranking',
    restSeconds: 5,
    async load({ fleet, clock }, signal) {
      const { offset } = pager;
      const within = Number(page.choices.within) || (await usualLookAhead(fleet, clock, signal));
      const by = clock.hasDates && page.choices.by && secondsOf(`${page.choices.by}T00:00`);
      const ahead = by ? { 'query.byTime': timestampOf(by) } : { 'query.within': within };
      const order = clock.leadsWithChance && { 'query.likeliestFirst': true };
      const query = { ...ahead, ...order, ...filterOf(page.choices), 'query.asOfTime': clock.asOfTime };
      const counting = more => get(`${fleet.name}/ranking`, { pageSize: 1, 'query.asOfTime': clock.asOfTime, ...more }, signal);
      const [ranking, due, inDoubt] = await Promise.all([
        orRefusal(get(`${fleet.name}/ranking`, { ...pager.request, ...query }, signal)),
        orRefusal(counting(by ? { ...ahead, 'query.leastProbability': clock.risk } : { 'query.safeWithin': within })),
        counting({ 'query.statuses': doubtful }),
      ]);
      const aheadText = by ? `before ${day(by)}` : `within ${clock.exactSpan(within)}`;
      return { ranking, offset, within, aheadText, query, dueCount: due.totalSize, doubtfulCount: inDoubt.totalSize };
    },
    draw(data, scope) {
      const { ranking, offset, within, query } = data;
      const { fleet, clock } = scope;
      const isEmpty = Number(fleet.runningAssetCount) === 0 && !ranking.prognoses?.length;
      const first = clock.leadsWithChance ? 'that is likeliest to fail' : 'whose safe life runs out first';
      return [
        heading(
          'Ranking',
          `First comes the ${subjectOf(fleet)} ${first}. Times count ${clock.countedFrom}.`,
          !isEmpty && h('button', { onclick: () => attempt(() => download(fleet, clock, query)) }, 'Download CSV'),
        ),
        modelNotice(fleet),
        caveatNotice(fleet),
        isEmpty
          ? card({}, noAssets(fleet))
          : [
              headline(data, scope, page),
              offset === 0 && oldDataNotice(ranking.prognoses ?? [], fleet, clock),
              card(
                {},
                controls(clock, within),
                ranking.refusal
                  ? notice('danger', ranking.refusal)
                  : [rankingTable(data, clock, page), pager.draw({ ...ranking, offset, length: ranking.prognoses.length })],
                statusGuide(clock),
              ),
            ],
      ];
    },
  };
}

const filterOf = ({ search, status }) => ({
  'query.assetContains': search,
  'query.statuses': status === 'doubtful' ? doubtful : statuses.find(known => wordOf(known.code) === status)?.code,
});

function headline({ dueCount, doubtfulCount, aheadText }, { fleet, rules }, page) {
  const fresh = total(rules.map(rule => rule.unacknowledgedCount));
  const link = (text, suffix, choices) => h('a', { href: addressOf(fleet.name + suffix, { ...page.lasting, ...choices }) }, text);
  const pending = Number(fleet.pendingAssetCount);
  const unitOf = number => hasComponents(fleet) && number > 0 && (Number(number) === 1 ? 'component' : 'components');
  return figures([
    {
      label: 'In service',
      value: count(fleet.runningAssetCount),
      note: pending > 0 ? `${count(pending)} being brought up to date` : `of ${counted(fleet.assetCount, 'asset')}`,
    },
    {
      label: 'Safe life ends',
      value: fleet.modelVersion > 0 && dueCount != null ? count(dueCount) : '–',
      unit: unitOf(dueCount),
      note: [`${aheadText} · `, link('Plan', '/plan')],
    },
    {
      label: 'Needs a look',
      value: count(doubtfulCount),
      unit: unitOf(doubtfulCount),
      tone: doubtfulCount > 0 && 'warning',
      note: link('Past threshold, stale or unfamiliar', '', { status: 'doubtful' }),
    },
    {
      label: 'New alerts',
      value: rules.length ? count(fresh) : '–',
      tone: fresh > 0 && 'danger',
      note: link(rules.length ? `${count(total(rules.map(rule => rule.openCount)))} open` : 'No rules yet', '/alerts'),
    },
  ]);
}

/** Files that were exported long ago make every asset look overdue. */
function oldDataNotice(prognoses, fleet, clock) {
  const outlooks = prognoses.map(prognosis => clock.outlook(prognosis));
  const isOld = !clock.asOf && outlooks.length > 2 && outlooks.every(({ upper }) => upper < 0);
  const latest = 60 * Math.ceil(Math.max(...prognoses.map(prognosis => prognosis.time)) / 60);
  return (
    isOld &&
    notice(
      'info',
      h('span', `These assets were last read on ${day(latest)} or before, so all of them are overdue by now.`),
      h('a.button', { href: addressOf(fleet.name, { asOf: timestampOf(latest) }) }, 'Rank as of that day'),
    )
  );
}
