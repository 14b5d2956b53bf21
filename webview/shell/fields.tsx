import type { ComponentChildren, VNode } from 'preact';
import { useId } from 'preact/hooks';
import type { Parameter } from '../../core/formats/input';
import type { Option } from '../../core/methods/option';
import { isSweep } from './form-values';

interface Editable {
  text: string;
  onEdit(text: string): void;
}

export function OptionField({
  flag,
  option,
  text,
  onEdit,
}: { flag: string; option: Option } & Editable): VNode {
  const id = useId();
  const shared = { id, 'aria-describedby': `${id}-help` };
  const fallback = 'default' in option && option.default !== undefined ? String(option.default) : undefined;
  const field = (control: ComponentChildren): VNode => (
    <div class="field">
      <label for={id}>{flag}</label>
      {control}
      <small id={`${id}-help`}>{option.help}</small>
    </div>
  );
  if (option.type === 'flag') {
    return field(
      <input
        {...shared}
        type="checkbox"
        checked={text === 'true'}
        onChange={(event) => onEdit(event.currentTarget.checked ? 'true' : '')}
      />,
    );
  }
  if (option.type === 'choice') {
    return field(
      <select
        {...shared}
        value={text === fallback ? '' : text}
        onChange={(event) => onEdit(event.currentTarget.value)}
      >
        <option value="">{fallback ?? 'default'}</option>
        {option.choices
          .filter((choice) => choice !== fallback)
          .map((choice) => (
            <option key={choice}>{choice}</option>
          ))}
      </select>,
    );
  }
  return field(
    <input
      {...shared}
      type="text"
      spellcheck={false}
      value={text}
      placeholder={fallback ?? (option.type === 'output' ? 'FILE' : option.placeholder)}
      onInput={(event) => onEdit(event.currentTarget.value)}
    />,
  );
}

export function ParameterField({ parameter, text, onEdit }: { parameter: Parameter } & Editable): VNode {
  const id = useId();
  return (
    <div class="parameter">
      <label for={id}>{parameter.name}</label>
      {isSweep(text) && <span class="badge">sweep</span>}
      <input
        id={id}
        type="text"
        spellcheck={false}
        value={text}
        placeholder={parameter.value || 'needs a value'}
        onInput={(event) => onEdit(event.currentTarget.value)}
      />
    </div>
  );
}
