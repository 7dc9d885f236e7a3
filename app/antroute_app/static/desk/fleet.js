// The fleet: who is idle or out of service, adding a vehicle, and changing a shift.
import { checklist, field } from "../controls.js";
import { entryOf } from "../page/reading.js";
import { changeDialog } from "./details.js";
import { loadFields, windowFields } from "../typed.js";

const MOST_IDLE = 3; // of one fleet entry, which may have no end
const SHIFT = ["Shift starts", "Shift ends"];

export const isOut = ({ outline }, vehicle) =>
  [vehicle, entryOf(vehicle)].some((name) => outline.out_of_service.includes(name));

const entriesOf = ({ outline }) => outline.vehicles.filter(({ id }) => id === entryOf(id));

/** The vehicles without a route: all that are out of service, and the first few others of each fleet entry. */
export function idleVehicles(live) {
  const used = new Set(live.plan.routes.map((route) => route.vehicle));
  const idle = entriesOf(live).flatMap(({ id, count = 1 }) => {
    const names = [];
    for (
      let number = 1;
      number <= (count ?? Infinity) && names.length < (count === null ? 1 : MOST_IDLE);
      number += 1
    ) {
      const name = count === 1 ? id : `${id}#${number}`;
      if (!used.has(name) && !live.outline.out_of_service.includes(name)) names.push(name);
    }
    return names;
  });
  const single = (name) => name !== entryOf(name) || (live.read.entry(name)?.count ?? 0) === 1;
  return [...idle, ...live.outline.out_of_service.filter((name) => single(name) && !used.has(name))];
}

export function changeShift(live, vehicle) {
  const shift = windowFields(SHIFT, live.read.clock, live.read.entry(vehicle).shift ?? undefined);
  return changeDialog(live, {
    title: `The shift of ${vehicle}`,
    words: "Orders that no longer fit go to other vehicles, if they can.",
    fields: shift.fields,
    yes: "Change the shift",
    changeOf: () => ({ update_vehicles: [{ id: vehicle, shift: shift.value() ?? null }] }),
    named: { shift: shift.fields[1] },
  });
}

/** It is like the fleet entry `model` in all that the dialog does not show: costs, breaks and limits. */
export function addVehicle(live, model = entriesOf(live)[0]) {
  const { outline, read } = live;
  let number = 1;
  while (read.entry(`extra-${number}`)) number += 1;
  const id = field("Vehicle id", { value: `extra-${number}` });
  const depot = field("Depot", { options: outline.depots.map((each) => [each.id, each.id]), value: model?.depot });
  const shift = windowFields(SHIFT, read.clock, model?.shift ?? undefined);
  const capacity = loadFields(outline.load_names, model?.capacity, "Capacity", "Capacity in ");
  const known = new Set([...outline.vehicles, ...read.orders.values()].flatMap((each) => each.skills ?? []));
  const skills = checklist(
    "Skills",
    [...known].map((skill) => [skill, skill]),
    model?.skills,
  );
  const vehicle = () => ({
    ...model,
    id: id.value(),
    count: 1,
    depot: depot.input.value,
    shift: shift.value(),
    capacity: capacity.value(),
    skills: skills.values(),
    metadata: model?.metadata?.load_unit && { load_unit: model.metadata.load_unit },
  });
  return changeDialog(live, {
    title: "Add a vehicle",
    words: model && `Its ${model.profile ? "profile, " : ""}costs, breaks and limits are those of ${model.id}.`,
    fields: [id, depot, ...shift.fields, ...capacity.fields, skills],
    yes: "Add the vehicle",
    changeOf: () => ({ add_vehicles: [vehicle()] }),
    named: { id, depot, shift: shift.fields[1], capacity: capacity.fields[0] },
  });
}
