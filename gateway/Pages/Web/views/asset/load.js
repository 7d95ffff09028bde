// Asks what another load would do. Only a model whose rate of wear goes by a condition has this.

import { h } from '../../frame/dom.js';
import { notice, typed } from '../../parts/blocks.js';
import { form, numberField } from '../../parts/forms.js';
import { rounded } from '../../text/numbers.js';

/** The address holds the values as one choice, and the time after which they start as another. */
const valuesOf = ({ assume }) => new URLSearchParams(assume);

/** For requests. */
export const assumedOf = choices => [...valuesOf(choices)].map(([name, value]) => `${name}=${value}${choices.after > 0 ? `@${choices.after}` : ''}`);

/** Such as 'load 100, and load 80 after 30 days'. */
export const loadText = (assumes, clock) =>
  assumes
    .split('; ')
    .map(part => part.replace(/=([^=@]*)(?:@([^=@]*))?$/, (_, value, after) => ` ${value}${after ? ` after ${clock.exactSpan(Number(after))}` : ''}`))
    .join(', and ');

function comparison({ prognosis: present }, { prognosis }, clock) {
  const [now, then] = [present, prognosis].map(one => clock.outlook(one).texts);
  if (prognosis.rul == null) {
    return notice('warning', prognosis.reason);
  }

  return notice(
    prognosis.reason && prognosis.reason !== present.reason ? 'warning' : 'info',
    h(
      'span',
      h('strong', 'With ', typed(loadText(prognosis.assumes, clock)), ` it is expected to last ${then.rul} ${clock.unit}`),
      present.rul == null ? '. ' : `, against ${now.rul} as it is run now. `,
      `Its ${clock.confidenceText} range is then ${then.range}, and its safe life ${then.safe}. `,
      prognosis.reason !== present.reason && prognosis.reason,
    ),
  );
}

export function loadForm({ story, assumed }, clock, page) {
  const ask = ({ after, ...values }) => {
    const pairs = story.loads.map(({ condition }, index) => [condition, values[`load${index}`]]).filter(([, value]) => value);
    page.choose({ assume: String(new URLSearchParams(pairs)), after: pairs.length > 0 ? after : undefined });
  };
  return (
    story.loads.length > 0 && [
      form(
        'controls what-if',
        ask,
        story.loads.map(({ condition, least, most }, index) =>
          numberField(['What if ', typed(condition), ' were'], {
            name: `load${index}`,
            value: valuesOf(page.choices).get(condition),
            placeholder: least == null ? undefined : `${rounded(least)} to ${rounded(most)}`,
          }),
        ),
        numberField(`After (${clock.unit})`, { name: 'after', min: 0, value: page.choices.after, placeholder: '0' }),
        h('button', 'Compare'),
        assumed && h('button', { type: 'button', onclick: () => page.choose({ assume: undefined, after: undefined }) }, 'Hide'),
      ),
      assumed && (assumed.refusal ? notice('danger', assumed.refusal) : comparison(story, assumed, clock)),
    ]
  );
}
