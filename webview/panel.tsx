import type { VNode } from 'preact';
import type { PanelState } from '../core/messages/panel';

export function Panel({ state }: { state: PanelState }): VNode {
  return (
    <>
      <h1>{state.title}</h1>
      <section aria-label="Answer">
        {state.result?.reports[0]?.rewards?.map((reward) => (
          <p key={reward.name}>
            {reward.name} {reward.value}
          </p>
        ))}
      </section>
    </>
  );
}
