import type { UIMessage } from 'ai';

/** One side's turn: a bubble for each text, and a note for each tool that the agent used. */
export function Message({ message: { role, parts } }: { message: UIMessage }) {
  return parts.map((part, index) => {
    // Parts are only ever added, so their place is their identity.
    const key = `${part.type}-${index}`;
    if (part.type === 'dynamic-tool') return <small key={key}>Used {part.toolName}</small>;
    if (part.type !== 'text' || !part.text) return null;
    return (
      <p key={key} className={role} dir="auto">
        {part.text}
      </p>
    );
  });
}
