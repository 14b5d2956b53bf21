import type { Report } from '../report';
import type { Table } from '../table';

export function writtenTables({ written }: Report): Table[] {
  return written ? [{ title: 'Written', columns: ['file'], rows: written.map((file) => [file]) }] : [];
}
