/** A value that the other side cannot hold exactly. The message is a clause; whoever knows the column adds its name. */
export class UnfitValue extends Error {}

export function cutShort(): UnfitValue {
  return new UnfitValue('a value is damaged: it ends before its parts do');
}

export function checkWidth(length: number, width: number): void {
  if (length !== width) throw new UnfitValue(`a value has ${length} bytes instead of ${width}`);
}
