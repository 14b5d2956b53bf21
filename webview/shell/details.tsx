import type { VNode } from 'preact';
import { useErrorBoundary, useMemo, useState } from 'preact/hooks';
import type { Report } from '../../core/report/report';
import { tablesOf } from '../../core/report/tables';
import { ReportPictures } from '../pictures/report-pictures';
import { DataTable } from './data-table';

interface DetailsProps {
  report: Report;
  pinned?: Report;
}

/** A report's pictures and tables. They are costly, so they are drawn again only when it changes. */
export function Details({ report, pinned }: DetailsProps): VNode {
  return useMemo(
    () => (
      <>
        <Pictures report={report} pinned={pinned} />
        {tablesOf(report).map((table) => (
          <DataTable key={table.title} table={table} />
        ))}
      </>
    ),
    [report, pinned],
  );
}

/** Picture data may change between versions, and an old saved report must still show its numbers. */
function Pictures({ report, pinned }: DetailsProps): VNode {
  const [unreadable, setUnreadable] = useState<Report>();
  useErrorBoundary((problem) => {
    console.error(problem);
    setUnreadable(report);
  });
  return unreadable === report ? (
    <p class="note warning">
      The pictures of this report could not be drawn. If another version saved it, run it again.
    </p>
  ) : (
    <ReportPictures report={report} pinned={pinned} />
  );
}
