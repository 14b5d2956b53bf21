import type { VNode } from 'preact';
import { useId, useLayoutEffect, useState } from 'preact/hooks';
import type { FromPanel, PanelState } from '../../core/messages/panel';
import type { MethodDescription } from '../../core/methods/method';
import { flagName, type Option } from '../../core/methods/option';
import { findMethod, METHODS, optionsOf } from '../../core/methods/table';
import { OptionField, ParameterField } from './fields';
import { type FormValues, formValuesOf, optionsFrom, problemWith } from './form-values';

/** The preview is the check, and converting has no result to show. */
const MODEL_METHODS = METHODS.filter(
  ({ name, models }) => models.length > 0 && !['check', 'convert'].includes(name),
);

/** The parameter fields stand for the first two, and Export for the third. */
const WITHOUT_FIELD = ['set', 'sweep', 'csv'];

interface RunFormProps {
  state: PanelState;
  send(message: FromPanel): void;
}

export function RunForm({ state: { request, parameters, preview }, send }: RunFormProps): VNode {
  const [command, setCommand] = useState<string>();
  const [values, setValues] = useState(formValuesOf({}));
  const [unfolded, setUnfolded] = useState(false);
  const [problem, setProblem] = useState<string>();
  const optionsId = useId();
  // States arrive all the time; only a new request may overwrite what the user is typing.
  useLayoutEffect(() => {
    setCommand(request?.command);
    setValues(formValuesOf(request?.options ?? {}));
    setProblem(undefined);
  }, [JSON.stringify(request)]);

  const requested = findMethod(request?.command ?? '');
  const readsModel = requested?.models.length !== 0;
  const methods: readonly MethodDescription[] = requested && !readsModel ? [requested] : MODEL_METHODS;
  const method = methods.find(({ name }) => name === command) ?? methods[0];
  // A value typed for a parameter that has since left the model has no field, so it must not count.
  const declared = ([name]: [string, string]): boolean =>
    !preview || parameters.some((each) => each.name === name);
  const options = optionsFrom(
    { ...values, parameters: new Map([...values.parameters].filter(declared)) },
    method,
  );
  const given = Object.entries(options).filter(([key]) => key !== 'set' && key !== 'sweep');

  const submit = (type: 'run' | 'saveRunLine'): void => {
    const found = problemWith(options, method);
    setProblem(found);
    if (found) setUnfolded(true);
    else send({ type, command: method.name, options });
  };
  const bind = (part: keyof FormValues, name: string): { text: string; onEdit(text: string): void } => ({
    text: values[part].get(name) ?? '',
    onEdit: (text) => setValues((old) => ({ ...old, [part]: new Map(old[part]).set(name, text) })),
  });
  const own = Object.entries(method.options);
  const shared = Object.entries(optionsOf(method)).filter(
    ([key]) => !(key in method.options) && !WITHOUT_FIELD.includes(key),
  );
  const fields = (entries: [string, Option][]): VNode => (
    <div class="fields">
      {entries.map(([key, option]) => (
        <OptionField key={key} flag={flagName(key)} option={option} {...bind('options', flagName(key))} />
      ))}
    </div>
  );

  return (
    // The editor's sandbox may forbid submitting forms, so Enter and Run act by themselves.
    <form
      aria-label="Run settings"
      onSubmit={(event) => event.preventDefault()}
      onKeyDown={(event) => {
        if (event.key !== 'Enter' || !(event.target instanceof HTMLInputElement)) return;
        event.preventDefault();
        submit('run');
      }}
    >
      <div class="row">
        <select
          aria-label="Command"
          value={method.name}
          onChange={(event) => setCommand(event.currentTarget.value)}
        >
          {methods.map(({ name, title }) => (
            <option key={name} value={name}>
              {title}
            </option>
          ))}
        </select>
        <button type="button" class="primary" onClick={() => submit('run')}>
          Run
        </button>
        <button
          type="button"
          class="quiet disclosure"
          aria-expanded={unfolded}
          aria-controls={optionsId}
          onClick={() => setUnfolded(!unfolded)}
        >
          Options
        </button>
        {!unfolded && (
          <code class="given">
            {given.map(([key, value]) => `${flagName(key)}=${String(value)}`).join(' ')}
          </code>
        )}
      </div>
      {readsModel && parameters.length > 0 && (
        <div role="group" aria-label="Parameters" class="parameters">
          {parameters.map((parameter) => (
            <ParameterField
              key={parameter.name}
              parameter={parameter}
              {...bind('parameters', parameter.name)}
            />
          ))}
          <small>
            To sweep a parameter, give it several values: <code>1,2,5</code> or <code>from:step:to</code>.
          </small>
        </div>
      )}
      <div id={optionsId} class="options" hidden={!unfolded}>
        {fields(own)}
        <details open={shared.some(([key]) => request?.options[key] !== undefined)}>
          <summary>Reading, limits and threads</summary>
          {fields(shared)}
        </details>
        {readsModel && (
          <div>
            <button type="button" onClick={() => submit('saveRunLine')}>
              Save as run line
            </button>
          </div>
        )}
      </div>
      {problem && (
        <p role="alert" class="note error">
          {problem}
        </p>
      )}
    </form>
  );
}
