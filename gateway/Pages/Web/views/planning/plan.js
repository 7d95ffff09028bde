import { chart } from '../../charts/chart.js';
import { bars, dots, level, line } from '../../charts/marks.js';
import { idOf } from '../../frame/address.js';
import { orRefusal, stream } from '../../frame/api.js';
import { h } from '../../frame/dom.js';
import { card, emptyState, figures, heading, notice } from '../../parts/blocks.js';
import { hasComponents, subjectOf } from '../../parts/components.js';
import { modelNotice, nothingToPlan } from '../../parts/fleet-words.js';
import { form, numberField, optionalNumber } from '../../parts/forms.js';
import { asOfField } from '../../parts/look-ahead.js';
import { table } from '../../parts/table.js';
import { downloadCsv } from '../../text/csv.js';
import { count, counted, expected, rough } from '../../text/numbers.js';
import { wordOf } from '../../text/statuses.js';
import { dayAndTime, present } from '../../text/time.js';
import { barsOf, basisNotice, Periods } from './periods.js';
import { scheduleCard } from './schedule.js';

/** A plan is not polled, as people work through it. It is read whole, so that the download is the plan on the page. */
export function planView(page) {
  const schedule = scheduleCard(page);

  return {
    title: 'Plan',
    tab: 'Plan',
    async load({ fleet, clock }, signal) {
      const periods = await Periods.of(page.choices, fleet, clock, signal);
      const planned = optionalNumber(page.choices.planned) ?? fleet.definition.plannedCost;
      const failure = optionalNumber(page.choices.failure) ?? fleet.definition.failureCost;
      const capacity = optionalNumber(page.choices.capacity);
      const query = {
        ...periods.query('query.periods'),
        'query.costs.planned': planned,
        'query.costs.failure': failure,
        'query.capacity': capacity,
      };
      const canPlan = planned != null && failure != null && !nothingToPlan(fleet);
      const plan = canPlan && (await orRefusal(readPlan(fleet, query, signal)));
      return { periods, planned, failure, capacity, plan, time: present() };
    },
    draw(data, { fleet, clock }) {
      const { periods, planned, failure, capacity, plan, time } = data;
      return [
        heading(
          'Replacement plan',
          ['What to replace in each period, for the least expected cost.', plan.summary && ` Worked out on ${dayAndTime(time)}.`],
          plan.summary && h('button', { onclick: () => download(fleet, plan) }, 'Download CSV'),
        ),
        modelNotice(fleet),
        nothingToPlan(fleet) || [
          card(
            {},
            form(
              'controls',
              values => page.choose(values),
              periods.fields(),
              numberField('Capacity per period', {
                name: 'capacity',
                min: 0,
                max: 1e9,
                step: 1,
                placeholder: 'No limit',
                value: capacity,
              }),
              numberField('Cost of a replacement', { name: 'planned', required: true, min: 0, value: planned }),
              numberField('Cost of a failure', { name: 'failure', required: true, min: 0, value: failure }),
              asOfField(page, clock),
              h('button.primary', 'Make the plan'),
            ),
          ),
          !plan &&
            card(
              {},
              emptyState(
                'Give the two costs',
                'A plan weighs a timely replacement against a failure with its downtime. Any one currency will do.',
              ),
            ),
          plan.refusal && notice('danger', plan.refusal),
          plan.summary && [overview(data, subjectOf(fleet)), schedule(plan, periods, subjectOf(fleet))],
        ],
      ];
    },
  };
}

async function readPlan(fleet, query, signal) {
  const parts = await Array.fromAsync(stream('GET', `${fleet.name}/plan:stream`, { query, signal }));
  return {
    summary: parts[0].summary,
    replacements: parts.flatMap(part => part.replacements),
    unplaced: parts.flatMap(part => part.unplaced),
  };
}

function overview({ plan: { summary }, periods, capacity }, subject) {
  const rows = summary.periods;
  const isTight = summary.unfittedCount > 0 || summary.lateCount > 0 || summary.unfittedFailures >= 0.05;
  return [
    figures([
      { label: 'Replacements', value: count(summary.replacementCount), note: `in ${periods.spanText}` },
      {
        label: 'Expected failures',
        value: expected(summary.expectedFailures),
        note: `${expected(summary.unplannedFailures)} with no plan`,
      },
      { label: 'Expected cost', value: rough(summary.expectedCost), note: 'of replacements and failures' },
      {
        label: 'Expected saving',
        value: rough(summary.expectedSaving),
        tone: summary.expectedSaving > 0 && 'good',
        note: 'against no plan, less the life given up',
      },
    ]),
    isTight &&
      notice(
        summary.unfittedFailures >= 0.05 || summary.lateCount > 0 ? 'warning' : 'neutral',
        h(
          'span',
          h('strong', 'Not all fit at their best time. '),
          summary.unfittedCount > 0 && `There is no room for ${counted(summary.unfittedCount, subject)}. `,
          summary.lateCount > 0 && `${counted(summary.lateCount, subject)} will probably fail while waiting for a turn. `,
          `The limit adds ${expected(summary.unfittedFailures)} expected failures, and costs ${rough(summary.unfittedCost)}.`,
        ),
      ),
    basisNotice(summary.basis, periods, subject),
    h('div.columns.uneven', workloadCard(rows, periods, capacity, subject), periodsCard(rows, periods)),
  ];
}

function workloadCard(rows, periods, capacity, subject) {
  const failures = rows.map(row => [row.period, row.expectedFailures]);
  const busiest = Math.max(...rows.map(row => row.replacementCount));
  return card(
    {
      title: 'Work in each period',
      note: `Replacements are made at the start of a period. Periods count ${periods.countedFrom}.`,
    },
    chart({
      summary: 'The replacements and the expected failures in each period. The table beside it has the numbers.',
      x: periods.axis(rows),
      y: { title: subject === 'asset' ? 'Assets' : 'Components', leastStep: 1, include: [1.15 * busiest] },
      marks: [
        bars(
          barsOf(rows, row => row.replacementCount),
          'soft.ink-main',
        ),
        capacity > 0 && capacity <= 3 * busiest && level(capacity, `Capacity ${count(capacity)}`, 'dashed.ink-text'),
        line(failures, 'thin.ink-danger'),
        rows.length <= 30 && dots(failures, 'ink-danger', 3),
      ],
      stops: rows.map(row => ({
        x: row.period,
        lines: [
          `Period ${row.period}: ${periods.startText(row)}`,
          `Replacements: ${count(row.replacementCount)}`,
          `Expected failures: ${expected(row.expectedFailures)}`,
        ],
      })),
      legend: [
        ['shade.ink-main', 'Replacements'],
        ['ink-danger', 'Expected failures'],
      ],
    }),
  );
}

const periodsCard = (rows, periods) =>
  card(
    { title: 'By period', look: 'capped' },
    table(
      'The plan by period',
      [
        { title: 'Starts', look: 'whole', cell: row => periods.startText(row) },
        { title: 'Replace', look: 'number', cell: row => count(row.replacementCount) },
        { title: 'Failures', look: 'number', cell: row => expected(row.expectedFailures) },
        { title: 'Cost', look: 'number', cell: row => rough(row.expectedCost) },
      ],
      rows,
    ),
  );

function download(fleet, { summary, replacements }) {
  const ifComponents = cell => (hasComponents(fleet) ? [cell] : []);
  downloadCsv(
    `${idOf(fleet.name)}-plan.csv`,
    ['asset', 'period', 'start', 'best_period', 'probability', 'overdue', 'status', ...ifComponents('component')],
    replacements.map(({ asset, period, bestPeriod, probability, overdue, status, component }) => {
      const { start, startTime } = summary.periods[period - 1];
      return [asset, period, startTime ?? start, bestPeriod, probability, overdue, wordOf(status), ...ifComponents(component)];
    }),
  );
}
