import { chart } from '../../charts/chart.js';
import { band, bars, dots, line, whiskers } from '../../charts/marks.js';
import { idOf } from '../../frame/address.js';
import { get, orRefusal } from '../../frame/api.js';
import { h } from '../../frame/dom.js';
import { card, figures, heading, notice, typed } from '../../parts/blocks.js';
import { subjectOf } from '../../parts/components.js';
import { modelNotice, nothingToPlan } from '../../parts/fleet-words.js';
import { form, numberField, optionalShare } from '../../parts/forms.js';
import { asOfField } from '../../parts/look-ahead.js';
import { table } from '../../parts/table.js';
import { downloadCsv } from '../../text/csv.js';
import { count, expected, percent, total } from '../../text/numbers.js';
import { dayAndTime, present } from '../../text/time.js';
import { barsOf, basisNotice, Periods } from './periods.js';

const rangeOf = ({ lower, upper }) => `${count(lower)} to ${count(upper)}`;

export const forecastView = page => ({
  title: 'Forecast',
  tab: 'Forecast',
  async load({ fleet, clock }, signal) {
    const periods = await Periods.of(page.choices, fleet, clock, signal);
    const query = { ...periods.query('periods'), serviceLevel: optionalShare(page.choices.service) };
    const forecast = !nothingToPlan(fleet) && (await orRefusal(get(`${fleet.name}/forecast`, query, signal)));
    return { periods, forecast, time: present() };
  },
  draw: ({ periods, forecast, time }, { fleet, clock }) => [
    heading(
      'Failures and spares',
      `What to expect if nothing is replaced before it fails. Worked out on ${dayAndTime(time)}.`,
      forecast.periods && h('button', { onclick: () => download(fleet, forecast) }, 'Download CSV'),
    ),
    modelNotice(fleet),
    nothingToPlan(fleet) || [
      card(
        {},
        form(
          'controls',
          values => page.choose(values),
          periods.fields(),
          numberField('Service level (%)', {
            name: 'service',
            required: true,
            min: 50,
            max: 99.9,
            value: page.choices.service ?? 95,
          }),
          asOfField(page, clock),
          h('button.primary', 'Forecast'),
        ),
      ),
      forecast.refusal ? notice('danger', forecast.refusal) : results(forecast, periods, subjectOf(fleet)),
    ],
  ],
});

function results(forecast, periods, subject) {
  const { periods: rows, components } = forecast;
  const [first, whole] = [rows[0].failures, rows.at(-1).total];
  const range = `${percent(forecast.confidence)} range`;
  return [
    figures([
      {
        label: `Failures in ${periods.spanText}`,
        value: expected(whole.expected),
        unit: 'expected',
        note: `${range}: ${rangeOf(whole)}`,
      },
      {
        label: 'Spares to hold',
        value: count(components.length > 0 ? total(components.map(row => row.total.spares)) : whole.spares),
        note: `enough with a chance of ${percent(forecast.serviceLevel)}${components.length > 0 ? ' for each component' : ''}`,
      },
      { label: 'In the first period', value: expected(first.expected), unit: 'expected', note: `${range}: ${rangeOf(first)}` },
      {
        label: forecast.repaired ? 'Failing again after a repair' : 'New parts failing again',
        value: forecast.countsRepeats ? expected(whole.expectedRepeats) : '–',
        note: forecast.countsRepeats ? 'included in the failures' : 'not counted, as no life has failed yet',
      },
    ]),
    basisNotice(forecast.basis, periods, subject),
    components.length > 0 && componentsCard(components, periods, range),
    h('div.columns', eachPeriod(rows, periods, range), runningTotal(rows, periods, range)),
    card(
      { title: 'By period', note: `Periods count ${periods.countedFrom}.` },
      table(
        'Failures by period',
        [
          { title: 'Period', look: 'number narrow', cell: row => row.period },
          { title: 'Starts', look: 'whole', cell: row => periods.startText(row) },
          { title: 'Failures', note: 'expected', look: 'number', cell: row => expected(row.failures.expected) },
          { title: range, look: 'number wide', cell: row => rangeOf(row.failures) },
          { title: 'Failures so far', note: 'expected', look: 'number wide', cell: row => expected(row.total.expected) },
          { title: range, note: 'so far', look: 'number wide', cell: row => rangeOf(row.total) },
          { title: 'Spares needed', note: 'so far', look: 'number', cell: row => h('strong', count(row.total.spares)) },
        ],
        rows,
      ),
    ),
  ];
}

const componentsCard = (components, periods, range) =>
  card(
    {
      title: 'By component',
      note: `In ${periods.spanText}. Order by this table: what follows it adds up all components, as if one kind of spare served them all.`,
    },
    table(
      'Failures by component',
      [
        { title: 'Component', look: 'name', cell: row => typed(row.component) },
        { title: 'Failures', note: 'expected', look: 'number', cell: row => expected(row.total.expected) },
        { title: range, look: 'number', cell: row => rangeOf(row.total) },
        { title: 'Spares needed', look: 'number', cell: row => h('strong', count(row.total.spares)) },
      ],
      components,
    ),
  );

const stopsOf = (rows, periods, part, range) =>
  rows.map(row => ({
    x: row.period,
    y: row[part].expected,
    lines: [
      `Period ${row.period}: ${periods.startText(row)}`,
      `Expected: ${expected(row[part].expected)}`,
      `${range}: ${rangeOf(row[part])}`,
      part === 'total' && `Spares: ${count(row[part].spares)}`,
    ],
  }));

const eachPeriod = (rows, periods, range) =>
  card(
    { title: 'Failures in each period' },
    chart({
      summary: 'The expected failures in each period, with their range. The table below has the numbers.',
      x: periods.axis(rows),
      y: { title: 'Failures', leastStep: 1 },
      marks: [
        bars(
          barsOf(rows, row => row.failures.expected),
          'soft.ink-main',
        ),
        whiskers(
          rows.map(row => ({ at: row.period, ...row.failures })),
          'ink-text',
        ),
      ],
      stops: stopsOf(rows, periods, 'failures', range),
      legend: [
        ['shade.ink-main', 'Expected'],
        ['upright.ink-text', range],
      ],
    }),
  );

function runningTotal(rows, periods, range) {
  const curve = name => rows.map(row => [row.period, row.total[name]]);
  return card(
    { title: 'Spares needed by the end of each period' },
    chart({
      summary: 'The failures so far, and the spares that cover them. The table below has the numbers.',
      x: periods.axis(rows),
      y: { title: 'Failures so far', include: [0], leastStep: 1 },
      marks: [
        band(curve('lower'), curve('upper'), 'ink-main'),
        line(curve('expected'), 'ink-main'),
        line(curve('spares'), 'thin.ink-safe'),
        rows.length <= 30 && dots(curve('spares'), 'ink-safe', 3),
      ],
      stops: stopsOf(rows, periods, 'total', range),
      legend: [
        ['ink-main', 'Expected'],
        ['shade.ink-main', range],
        ['ink-safe', 'Spares'],
      ],
    }),
  );
}

function download(fleet, { periods }) {
  const cells = ({ expected: mean, lower, upper, spares }) => [mean, lower, upper, spares];
  const names = ['expected', 'lower', 'upper', 'spares'];
  downloadCsv(
    `${idOf(fleet.name)}-forecast.csv`,
    ['period', 'start', ...names, ...names.map(name => `total_${name}`)],
    periods.map(row => [row.period, row.startTime ?? row.start, ...cells(row.failures), ...cells(row.total)]),
  );
}
