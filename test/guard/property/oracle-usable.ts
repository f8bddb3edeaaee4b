import { isRequired, named, possibleTypes } from './schema-model.js';

/** The parts that are permitted and can stand in a valid schema: start with all, and strike until none goes. */
export function oracleUsable(model, access) {
  const struck = new Set();
  const hasType = (reference) => !struck.has(named(reference));
  const hasInputField = (field) => access.pass([field]) && hasType(field.type);
  const hasArgument = (type, field, arg) => access.mayUseArgument(type, field, arg.name) && hasType(arg.type);
  const hasField = (type, field) =>
    !access.fieldDenial(type, field) &&
    hasType(field.type) &&
    field.args.every((arg) => !isRequired(arg) || hasArgument(type, field, arg));

  const stands = (type) => {
    if (type.kind === 'input') {
      return type.fields.some(hasInputField) && type.fields.filter(isRequired).every(hasInputField);
    }
    if (!access.mayUseType(type.name)) return false;
    const members = type.kind === 'object' ? [] : possibleTypes(model, type.name);
    if (members.length === 0) return type.fields.some((field) => hasField(type, field));
    return members.some(({ name }) => hasType(name));
  };
  for (let before = -1; before !== struck.size;) {
    before = struck.size;
    for (const type of Object.values(model.types)) if (!stands(type)) struck.add(type.name);
  }
  return { hasType, hasField, hasArgument, hasInputField };
}
