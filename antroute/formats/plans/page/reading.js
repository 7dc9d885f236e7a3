// Reads a plan beside its problem: in which units it is, and which order or break each stop is.
import { costChangeText, costText, costUnit, isDistance, kilometres } from "./costs.js";
import { figure } from "./drawing.js";
import { clockLike, durationText, seconds } from "./times.js";

export const isOrder = (stop) => ["customer", "pickup", "delivery"].includes(stop.type);

export const stopCount = (route) => route.stops.filter((stop) => isOrder(stop) && stop.status !== "cancelled").length;

export const hasCoordinates = (location) => location?.lat != null || location?.x != null;

export const entryOf = (vehicle) => vehicle.split("#")[0];

const loadText = (load) =>
  typeof load === "number"
    ? figure(load)
    : Object.entries(load)
        .map(([name, amount]) => `${figure(amount)}\u00a0${name}`)
        .join(", ");

/** The places of an order: a customer's one, or a shipment's two. */
export const visitsOf = (order) => (order.location ? [order] : [order.pickup, order.delivery]);

/** The set-up and the service at an order's stop. */
function stay(visit, route, stop) {
  const own = visit.service_duration_by_vehicle ?? {};
  const entry = entryOf(route.vehicle);
  return (stop.setup ?? 0) + (Object.hasOwn(own, entry) ? own[entry] : (visit.service_duration ?? 0));
}

/** Whether a stop still lies ahead of its vehicle. */
export const isOpen = (stop) => ["planned", "committed"].includes(stop.status);

/** As `status`, but it tells what a report has confirmed from what the clock has assumed. */
export function standing(stop) {
  if (stop.outcome === "failed") return "failed";
  if (stop.status === "done") return stop.confirmed ? "confirmed" : "assumed";
  return stop.confirmed && isOpen(stop) ? "there" : stop.status;
}

/** The key under which metadata has a `name`, an `address`, a `phone` or `notes`, in whatever case. */
export const keyOf = (metadata, wanted) => Object.keys(metadata ?? {}).find((key) => key.toLowerCase() === wanted);

export function noteOf(metadata, wanted) {
  const value = metadata?.[keyOf(metadata, wanted)];
  return ["string", "number"].includes(typeof value) && value !== "" ? String(value) : undefined;
}

/** Metadata, less the entry that gives an order the `name` that it is shown by. */
export const besideName = (metadata, name) =>
  Object.fromEntries(
    Object.entries(metadata ?? {}).filter(([key, value]) => value !== name || !/(name|address)$/i.test(key)),
  );

/**
 * Any part of `problem` may be missing. Its `start` is a time in the plan's form, for a plan with no route.
 * `metadata` is by order. One that is passed from version to version still knows the orders that have gone.
 */
export function reader(plan, problem, metadata = new Map()) {
  const { depots = [], vehicles = [], customers = [], shipments = [], start = 0, currency } = problem;
  for (const order of [...plan.routes.flatMap((route) => route.stops.filter(isOrder)), ...plan.unassigned])
    metadata.set(order.id, order.metadata);
  const first = plan.routes[0]?.stops[0];
  const home = (first ?? depots[0])?.location;
  const metric = home?.lat != null && home.index == null;
  const clock = clockLike(plan.now ?? first?.departure ?? start, metric);
  const orders = new Map([...customers, ...shipments].map((order) => [order.id, order]));
  const fleet = new Map(vehicles.map((vehicle) => [vehicle.id, vehicle]));
  const entry = (vehicle) => fleet.get(vehicle) ?? fleet.get(entryOf(vehicle));
  const unit = costUnit(vehicles, metric, currency);
  const loadUnit = noteOf((vehicles[0] ?? plan.routes[0])?.metadata, "load_unit"); // of loads that are plain numbers
  const note = (id, wanted) => noteOf(metadata.get(id), wanted);
  const called = (id, prefix = "") => note(id, `${prefix}name`) ?? note(id, `${prefix}address`);
  const ends = (id) => ["pickup_", "delivery_"].map((half) => called(id, half));
  const name = (id) => called(id) ?? (ends(id).every(Boolean) ? ends(id).join(" → ") : id);
  const time = (when) => clock.label(seconds(when));
  function visitOf(stop) {
    const order = isOrder(stop) ? orders.get(stop.id) : undefined;
    return order && (order.location ? order : order[stop.type]);
  }
  return {
    metric,
    clock,
    orders,
    metadata,
    /** The terms of one vehicle. */
    entry,
    estimated: metric && !plan.road_profile,
    name,
    /** The halves of a shipment may have names of their own. */
    stopName: (stop) => (isOrder(stop) ? (called(stop.id, `${stop.type}_`) ?? name(stop.id)) : stop.id),
    /** Unless it already serves as the name. */
    address: (id) => note(id, "name") && note(id, "address"),
    load: (load) => loadText(typeof load === "number" && loadUnit ? { [loadUnit]: load } : load),
    cost: (value) => costText(value, unit),
    costChange: (change) => costChangeText(change, unit),
    /** Whether the cost of a plan or a route would only repeat its distance. */
    costIsDistance: ({ cost, distance }) => isDistance(unit) && Math.abs(cost - distance) < 1,
    time,
    visitOf,
    windows: (windows = []) => windows.map((window) => window.map(time).join("–")).join(", "),
    distance: (value) => (metric ? kilometres(value) : figure(value)),
    duration: clock.inSeconds ? durationText : figure,
    /** When the work at a stop is over. The vehicle may stand there longer. */
    finish(route, stop) {
      const visit = visitOf(stop);
      const rests = stop.type === "break" ? entry(route.vehicle)?.breaks : undefined;
      const work = visit ? stay(visit, route, stop) : rests?.find(({ id }) => id === stop.id)?.duration;
      return Math.min(seconds(stop.start) + (work ?? Infinity), seconds(stop.departure));
    },
    /** The places of the unassigned orders, each with its order's `id`. */
    leftOut: plan.unassigned
      .flatMap(({ id }) => (orders.has(id) ? visitsOf(orders.get(id)).map(({ location }) => ({ id, location })) : []))
      .filter(({ location }) => hasCoordinates(location)),
  };
}
