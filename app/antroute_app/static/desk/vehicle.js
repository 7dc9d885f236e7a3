// One vehicle: its stops, and what a dispatcher does about it.
import { icon } from "../controls.js";
import { html, put } from "../page/drawing.js";
import { itinerary } from "../page/lists.js";
import { isOpen, isOrder } from "../page/reading.js";
import { actionBar, facts, linkTo, notesOf } from "./details.js";
import { savePlan } from "./download.js";
import { addVehicle, changeShift, isOut } from "./fleet.js";
import { reportDelay, stopsInDoubt } from "./reports.js";

function overtimeOf(route, { max_overtime: most }, read) {
  const [used, allowed] = [route?.overtime && read.duration(route.overtime), most && `up to ${read.duration(most)}`];
  return [used, allowed].filter(Boolean).join(", of ");
}

export function vehicleView(desk, vehicle) {
  const { live, selection } = desk;
  const [top, stops, actions] = [html("div"), html("div"), actionBar(live)];
  const nameOf = (stop) => [
    linkTo(selection, { order: stop.id }, stop.type, live.read.stopName(stop)),
    live.changed.has(stop.id) && html("span", { class: "tag changed" }, "changed"),
  ];
  function gripOf(stop) {
    if (!live.editable || !isOrder(stop) || !isOpen(stop)) return null;
    const [label, click] = [`Move ${live.read.name(stop.id)}`, () => selection.choose({ order: stop.id, move: {} })];
    return html(
      "button",
      { class: "grip", "aria-label": label, title: label, "data-key": `grip ${stop.id} ${stop.type}`, click },
      icon("grip"),
    );
  }
  function update() {
    const { read } = live;
    const [route, entry, position] = [live.routeOf(vehicle), read.entry(vehicle), live.positionOf(vehicle)];
    if (!entry) return selection.choose({}); // its adding has been undone
    const out = route ? route.out_of_service : live.editable && isOut(live, vehicle);
    put(
      top,
      html("h2", {}, vehicle, out && html("span", { class: "tag alert" }, "out of service")),
      facts([
        ["Depot", !route && entry.depot],
        ["Route", route && `${read.distance(route.distance)} in ${read.duration(route.duration)}`],
        ["Cost", route && !read.costIsDistance(route) && read.cost(route.cost)],
        ["Shift", entry.shift && read.windows([entry.shift])],
        ["Overtime", overtimeOf(route, entry, read)],
        ["Profile", entry.profile],
        ["Reloads at", entry.reload_depots?.join(", ")],
        ["Capacity", entry.capacity != null && read.load(entry.capacity)],
        ["Skills", entry.skills?.join(", ")],
        ["Waits", route?.waiting && `until ${read.time(route.waiting.until)}: ${route.waiting.detail}`],
        ["Position", position && `reported at ${read.time(position.time)}`],
        ...notesOf(route?.metadata).filter(([name]) => name !== "load_unit"),
      ]),
    );
    actions.offer(
      !out &&
        route &&
        stopsInDoubt(route).length > 0 && {
          key: "delay",
          label: "Report a delay",
          click: () => reportDelay(live, route),
        },
      { key: "shift", label: "Change shift", click: () => changeShift(live, vehicle) },
      route && {
        key: "sheet",
        label: "Driver's sheet",
        reads: true,
        click: () => savePlan(desk, "driver-html", vehicle),
      },
      { key: "copy", label: "Add one like it", click: () => addVehicle(live, entry) },
      out
        ? { key: "service", label: "Back in service", change: { restore_vehicles: [vehicle] } }
        : {
            key: "service",
            label: "Take out of service",
            change: { remove_vehicles: [vehicle] },
            question: `Take ${vehicle} out of service?`,
            warning:
              "Its open orders go to other vehicles. Goods that are already on board stay there, so those orders become unassigned.",
          },
    );
    return put(stops, route && itinerary(route, read, { nameOf, toolsOf: gripOf }));
  }
  return {
    element: html(
      "div",
      { class: "detail", style: { "--route": live.colourOf(vehicle) } },
      top,
      actions.element,
      stops,
    ),
    update,
  };
}
