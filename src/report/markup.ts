/** Text as it may stand in HTML or XML, between tags or in a quoted attribute. */
export function escaped(text: string): string {
  return text
    .replace(/[^\t\n -~\u00a0-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
