import type { VNode } from 'preact';
import { useEffect, useId, useMemo, useState } from 'preact/hooks';
import { formatCell } from '../../core/report/format';
import type { Cell, Table } from '../../core/report/table';
import { groupDigits } from '../../core/text';
import { clipboardText, numberIn, type Order, rowsNamed, sortedRows } from './table-rows';

/** Only one page is ever in the document, however long the table. */
const PAGE_ROWS = 20;
/** Longer text may break within a word. */
const LONG_TEXT = 16;
const COPIED_MS = 2000;

export function DataTable({ table }: { table: Table }): VNode {
  const { title, columns } = table;
  const titleId = useId();
  const [order, setOrder] = useState<Order>();
  const [filter, setFilter] = useState('');
  const [wantedPage, setPage] = useState(0);
  const sorted = useMemo(() => (order ? sortedRows(table.rows, order) : table.rows), [table, order]);
  const rows = useMemo(() => rowsNamed(sorted, filter), [sorted, filter]);
  const lastPage = Math.max(0, Math.ceil(rows.length / PAGE_ROWS) - 1);
  const page = Math.min(wantedPage, lastPage);
  const shown = rows.slice(page * PAGE_ROWS, (page + 1) * PAGE_ROWS);

  // Names start ascending and numbers descending; the third press gives the model's order back.
  const sortBy = (column: number): void => {
    const first = column > 0;
    setOrder(
      order?.column !== column
        ? { column, descending: first }
        : order.descending === first
          ? { column, descending: !first }
          : undefined,
    );
    setPage(0);
  };
  const direction = order?.descending ? 'descending' : 'ascending';

  return (
    <div class="table">
      <div class="heading">
        <h2 id={titleId}>{title}</h2>
        <CopyButton title={title} text={() => clipboardText({ ...table, rows })} />
      </div>
      <div class="scroller" role="group" aria-labelledby={titleId} tabIndex={0}>
        <table aria-labelledby={titleId} class={columns.length === 0 ? 'facts' : undefined}>
          {columns.length > 0 && (
            <thead>
              <tr>
                {columns.map((name, column) => (
                  <th key={column} scope="col" aria-sort={order?.column === column ? direction : undefined}>
                    <button type="button" class="quiet" onClick={() => sortBy(column)}>
                      {name}
                    </button>
                  </th>
                ))}
              </tr>
            </thead>
          )}
          <tbody>
            {shown.map((cells, index) => (
              <Row key={index} cells={cells} />
            ))}
          </tbody>
        </table>
      </div>
      {table.rows.length > PAGE_ROWS && (
        <div class="row pager">
          <input
            type="search"
            aria-label={`Filter: ${title}`}
            placeholder="Filter"
            value={filter}
            onInput={(event) => {
              setFilter(event.currentTarget.value);
              setPage(0);
            }}
          />
          <small aria-live="polite">
            {rows.length === 0
              ? 'No row matches'
              : `${groupDigits(page * PAGE_ROWS + 1)}–${groupDigits(page * PAGE_ROWS + shown.length)} of ${groupDigits(rows.length)}`}
          </small>
          <button
            type="button"
            aria-label={`Previous page: ${title}`}
            onClick={() => setPage(Math.max(0, page - 1))}
          >
            ‹
          </button>
          <button
            type="button"
            aria-label={`Next page: ${title}`}
            onClick={() => setPage(Math.min(lastPage, page + 1))}
          >
            ›
          </button>
        </div>
      )}
    </div>
  );
}

function Row({ cells: [name, ...values] }: { cells: Cell[] }): VNode {
  const wrapping = (cell: Cell): string | undefined =>
    formatCell(cell).length > LONG_TEXT ? 'long' : undefined;
  const unbroken = (word: string): VNode | string => (word === ' ' ? word : <span>{word}</span>);
  return (
    <tr>
      <th scope="row" class={wrapping(name)}>
        {formatCell(name)}
      </th>
      {values.map((cell, column) =>
        Number.isNaN(numberIn(cell)) ? (
          <td key={column} class={wrapping(cell)}>
            {formatCell(cell)}
          </td>
        ) : (
          <td key={column} class="number">
            {formatCell(cell).split(/( )/).map(unbroken)}
          </td>
        ),
      )}
    </tr>
  );
}

function CopyButton({ title, text }: { title: string; text(): string }): VNode {
  const [outcome, setOutcome] = useState<string>();
  useEffect(() => {
    const timer = setTimeout(() => setOutcome(undefined), COPIED_MS);
    return () => clearTimeout(timer);
  }, [outcome]);
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text());
      setOutcome('Copied');
    } catch {
      setOutcome('The clipboard is not available');
    }
  };
  return (
    <>
      <small aria-live="polite">{outcome}</small>
      <button type="button" class="quiet" aria-label={`Copy: ${title}`} onClick={copy}>
        Copy
      </button>
    </>
  );
}
