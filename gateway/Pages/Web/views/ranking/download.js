import { idOf } from '../../frame/address.js';
import { stream } from '../../frame/api.js';
import { downloadCsv } from '../../text/csv.js';
import { wordOf } from '../../text/statuses.js';
import { timestampOf } from '../../text/time.js';

export async function download(fleet, clock, query) {
  const pages = await Array.fromAsync(stream('GET', `${fleet.name}/ranking:stream`, { query }));
  const prognoses = pages.flatMap(page => page.prognoses);
  const hasDates = clock.hasDates || prognoses.some(prognosis => prognosis.safeTime);
  const dates = (...cells) => (hasDates ? cells : []);
  const rarer = [
    ['component', prognosis => prognosis.component],
    ['cause', prognosis => prognosis.causes[0]?.name],
  ].filter(([, cell]) => prognoses.some(cell));
  const names = ['asset', 'time', 'rul', 'lower', 'upper', 'safe', 'status', ...dates('failure_date', 'safe_date'), 'probability'];
  downloadCsv(
    `${idOf(fleet.name)}-ranking.csv`,
    [...names, ...rarer.map(([name]) => name)],
    prognoses.map(prognosis => {
      const { asset, time, rul, lower, upper, safe, status, failureTime, safeTime, probability } = prognosis;
      return [
        asset,
        clock.isCalendar ? timestampOf(time) : time,
        rul,
        lower,
        upper,
        safe,
        wordOf(status),
        ...dates(failureTime, safeTime),
        probability,
        ...rarer.map(([, cell]) => cell(prognosis)),
      ];
    }),
  );
}
