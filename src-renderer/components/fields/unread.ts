/**
 * A field that cannot read its text still holds an older value, which is not the one on show.
 * Moves the focus to such a field in the dialog or workspace around `near`, and says if there was one.
 */
export function focusUnreadField(near: Element): boolean {
  const field = near.closest('dialog, main')?.querySelector<HTMLElement>('[data-unread]:enabled');
  field?.focus();
  return Boolean(field);
}
