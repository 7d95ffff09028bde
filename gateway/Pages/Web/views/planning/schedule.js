import { h } from '../../frame/dom.js';
import { assetLink, card, emptyState, statusBadge, statusOnPhone } from '../../parts/blocks.js';
import { componentColumn, componentOnPhone, rowKey } from '../../parts/components.js';
import { statusGuide } from '../../parts/fleet-words.js';
import { choiceField } from '../../parts/forms.js';
import { Pager, table } from '../../parts/table.js';
import { absent, chance, count } from '../../text/numbers.js';

/** Makes the function that draws a plan's assets. It keeps which period and page the user is at. */
export function scheduleCard(page) {
  const pager = new Pager(20, () => page.redraw());
  let [shownPlan, choice] = [null, ''];

  function choose({ target }) {
    choice = target.value;
    pager.reset();
    page.redraw();
  }

  return (plan, periods, subject) => {
    if (plan !== shownPlan) {
      [shownPlan, choice] = [plan, ''];
      pager.reset();
    }

    const { summary, replacements, unplaced } = plan;
    const isUnplaced = choice === 'unplaced';
    const assets = isUnplaced ? unplaced : replacements.filter(asset => !choice || asset.period === Number(choice));
    const { offset, size } = pager;
    const shown = assets.slice(offset, offset + size);
    const options = [
      ['', `All periods (${count(replacements.length)})`],
      ...summary.periods.map(row => [row.period, `${row.period}: ${periods.startText(row)} (${count(row.replacementCount)})`]),
      ...(unplaced.length > 0 ? [['unplaced', `Not placed (${count(unplaced.length)})`]] : []),
    ];
    const note = isUnplaced
      ? 'These are due and found no room, or have no prognosis.'
      : `Any other ${subject} can wait until after the last period${unplaced.length > 0 ? ', but see “Not placed”' : ''}.`;
    return card(
      { title: 'What to replace', note, actions: choiceField('Show', options, { '.value': choice, onchange: choose }) },
      shown.length === 0
        ? emptyState(
            'Nothing to replace',
            choice ? 'No replacement falls in this period.' : 'No replacement pays within these periods.',
          )
        : assetTable(shown, summary, periods, isUnplaced, page),
      pager.draw({
        offset,
        length: shown.length,
        totalSize: assets.length,
        nextPageToken: offset + size < assets.length && 'more',
      }),
      shown.length > 0 && statusGuide(periods.clock),
    );
  };
}

function assetTable(assets, summary, periods, isUnplaced, page) {
  const start = period => (summary.periods[period - 1] ? periods.startText(summary.periods[period - 1]) : absent);
  const isMoved = asset => asset.period !== asset.bestPeriod;
  return table(
    'What to replace',
    [
      { title: 'Asset', look: 'name', cell: asset => [assetLink(asset, page.lasting), componentOnPhone(asset), statusOnPhone(asset)] },
      componentColumn(assets),
      !isUnplaced && { title: 'Period', look: 'number wide', cell: asset => asset.period },
      !isUnplaced && { title: 'Replace', look: 'whole', cell: asset => start(asset.period) },
      { title: isUnplaced ? 'Fails within the plan' : 'Fails first', note: 'chance', look: 'number', cell: riskOf },
      assets.some(asset => asset.overdue >= 0.005) && {
        title: 'Failed already',
        note: 'chance',
        look: 'number',
        cell: asset => riskOf({ probability: asset.overdue }),
      },
      { title: 'Status', note: 'of the estimate', look: 'wide', cell: asset => statusBadge(asset.status) },
      (isUnplaced || assets.some(isMoved)) && {
        title: 'Best time',
        note: 'with no limit on capacity',
        look: isUnplaced ? '' : 'wide',
        cell: asset => (isUnplaced || isMoved(asset) ? start(asset.bestPeriod) : h('span.muted', 'The same')),
      },
    ],
    assets,
    rowKey,
  );
}

const riskOf = ({ probability }) => h('span', { class: probability >= 0.5 && 'text-danger' }, chance(probability));
