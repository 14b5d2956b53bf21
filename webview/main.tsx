import { render } from 'preact';
import { findHost, HostContext } from './host';
import { Panel } from './panel';
import './styles/index.css';

const host = findHost();
const root = document.querySelector('main') ?? document.body;

host.connect((state) =>
  render(
    <HostContext.Provider value={host}>
      <Panel state={state} />
    </HostContext.Provider>,
    root,
  ),
);
