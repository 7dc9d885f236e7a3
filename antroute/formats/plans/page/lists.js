// A plan in words and figures. `read` is its reader.
import { counted, figure, html } from "./drawing.js";
import { besideName, isOpen, isOrder, standing, stopCount } from "./reading.js";

const STOP_KINDS = {
  start: "leaves",
  pickup: "pickup",
  delivery: "delivery",
  reload: "reload",
  break: "break",
  end: "back",
};

const SIGNS = { confirmed: "✓", failed: "✕" };

export function totals(plan, read) {
  const overtime = plan.routes.reduce((sum, route) => sum + (route.overtime ?? 0), 0);
  const figures = {
    ...(!read.costIsDistance(plan) && { Cost: read.cost(plan.cost) }),
    Vehicles: figure(plan.vehicles_used),
    Stops: figure(plan.routes.reduce((sum, route) => sum + stopCount(route), 0)),
    Distance: read.distance(plan.distance),
    Duration: read.duration(plan.duration),
    ...(overtime > 0 && { Overtime: read.duration(overtime) }),
    Unassigned: figure(plan.unassigned.length),
  };
  const entry = ([name, value]) =>
    html(
      "div",
      { class: name === "Unassigned" && value !== "0" && "alert" },
      html("dt", {}, name),
      html("dd", {}, value),
    );
  return html("dl", { class: "totals" }, Object.entries(figures).map(entry));
}

/** One line of a list: a button if it has a `click`. It may stand for an `order` or a `vehicle`. */
export function row({ key, click, kind = "", colour = "transparent", order, vehicle }, title, aside, ...rest) {
  return html(
    click ? "button" : "div",
    {
      class: `row ${kind}`,
      "data-key": key,
      "data-order": order,
      "data-vehicle": vehicle,
      click,
      style: { "--route": colour },
    },
    html("b", {}, title),
    html("span", { class: "aside" }, aside),
    rest.map((part) => (typeof part === "string" ? html("small", {}, part) : part)),
  );
}

export function routeRow(route, read, colour, click) {
  const [from, to] = [route.stops[0].departure, route.stops.at(-1).departure].map(read.time);
  const full = Math.round(100 * route.utilisation);
  const facts = [
    counted(stopCount(route), "stop"),
    (read.metric ? "" : "distance ") + read.distance(route.distance),
    full > 0 && `${full}% full`,
    route.overtime > 0 && `${read.duration(route.overtime)} overtime`,
  ];
  return row(
    { key: `vehicle ${route.vehicle}`, click, colour, vehicle: route.vehicle },
    route.vehicle,
    route.out_of_service ? html("span", { class: "tag alert" }, "out of service") : `${from}–${to}`,
    facts.filter(Boolean).join(" · "),
  );
}

export const unassignedRow = (order, read, click) =>
  row(
    { key: `order ${order.id}`, click, kind: "unassigned", colour: "var(--alert)", order: order.id },
    read.name(order.id),
    html("span", { class: "tag alert" }, order.reason.replaceAll("_", " ")),
    order.detail,
  );

export const warningList = (plan, read) =>
  plan.warnings.length > 0 && [
    html("h3", {}, "Warnings"),
    html(
      "ul",
      { class: "notes" },
      plan.warnings.map(({ id, detail }) => html("li", {}, id != null && html("b", {}, read.name(id), ": "), detail)),
    ),
  ];

/** A stop's number, or the sign of what was reported of it. */
export const stopNumber = (stop, number) =>
  html("i", { class: `number ${standing(stop)}` }, SIGNS[standing(stop)] ?? number);

/** A route's stops in order. `nameOf(stop)` can make more of an order's name, and `toolsOf(stop)` ends its line. */
export function itinerary(route, read, { nameOf = read.stopName, toolsOf } = {}) {
  let number = 0;
  const line = (stop, position) => {
    const windows = read.windows(read.visitOf(stop)?.time_windows);
    const texts = Object.values(besideName(stop.metadata, read.stopName(stop))).filter(
      (value) => typeof value === "string",
    );
    const setup = stop.setup > 0 && `set-up ${read.duration(stop.setup)}`;
    const notes = [
      STOP_KINDS[stop.type],
      stop.status !== "planned" && (isOrder(stop) || stop.confirmed) && standing(stop),
      ...(isOpen(stop) ? [windows && `window ${windows}`, setup, ...texts] : []),
    ];
    const late = stop.lateness > 0 && html("small", { class: "alert" }, `${read.duration(stop.lateness)} late`);
    return html(
      "tr",
      { class: stop.status, "data-stop": position, "data-order": isOrder(stop) && stop.id },
      html("td", {}, isOrder(stop) && stopNumber(stop, ++number)),
      html(
        "td",
        {},
        isOrder(stop) ? nameOf(stop) : stop.id,
        html(
          "small",
          {},
          notes.filter(Boolean).map((note) => html("span", {}, note)),
        ),
      ),
      html("td", {}, read.time(stop.type === "start" ? stop.departure : stop.start), late),
      html("td", {}, html("small", {}, read.load(stop.load))),
      toolsOf && html("td", {}, toolsOf(stop)),
    );
  };
  const header = html(
    "tr",
    {},
    ["No.", "Stop", "Time", "Load", ...(toolsOf ? [""] : [])].map((name) => html("th", {}, name)),
  );
  return html(
    "table",
    { class: "itinerary", "data-vehicle": route.vehicle },
    html("thead", {}, header),
    html("tbody", {}, route.stops.map(line)),
  );
}
